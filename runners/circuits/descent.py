"""Ever smaller diagnoses, by replacing a few gates of the best one with fewer.

Near the optimum a solver can take longer to find a diagnosis than to refute all smaller ones. It is quick if only one
stretch of the clustered gates may change, since neighbours there can stand in for one another. This also gives a
good answer long before the best is proven.
"""

import random
from collections.abc import Mapping, Sequence

from cfc.ir.components import Candidate, Site
from cfc.problems.base import Encoding
from cfc.runners import tuning
from cfc.runners.algorithms.search import Search, unhealthy
from cfc.runners.solvers.cadical import Cadical
from cfc.runners.solvers.totalizer import Merges, Totalizer

Regions = Mapping[int, list[int]]


class Descent:
    """Its share of the work grows with the gap between the bounds, since a wide one will not be closed soon."""

    def __init__(self, search: Search, regions: Regions, merges: Merges, observations: Sequence[int]) -> None:
        self.search, self.regions, self.merges, self.observations = search, regions, merges, observations
        self.walk: _Walk | None = None
        self.work_before, self.work = search.deadline.work, 0.0
        self.is_started = False

    def close(self) -> None:
        if self.walk:
            self.walk.solver.close()

    def take_turn(self) -> None:
        search, deadline = self.search, self.search.deadline
        other_work = deadline.work - self.work_before - self.work
        if not self.is_started and not search.is_optimal and other_work >= tuning.WORK_BEFORE_A_DESCENT:
            self._start()
        while self.walk and self.work < other_work * self._share:
            self.walk.step()
            self.work = deadline.work - self.work_before - other_work

    @property
    def _share(self) -> float:
        gap = self.search.best_cost - self.search.lower_bound
        return min(tuning.SHARE_PER_GATE_OF_GAP * (gap - tuning.NARROW_GAP), 1)

    def _start(self) -> None:
        self.is_started, search = True, self.search
        if start := search.checker.completed(search.nearest_miss, search.deadline):
            search.record(start)
            if len(start) * len(self.regions) <= tuning.COUNTS_FOR_A_DESCENT:
                encoding = search.encoding(self.regions, self.observations)
                self.walk = _Walk(search, encoding, self.regions, self.merges, start)


class _Walk:
    """It has a solver of its own, whose saved phases keep the values that fit the `faulty` gates."""

    def __init__(self, search: Search, encoding: Encoding, regions: Regions, merges: Merges, start: Candidate) -> None:
        self.search, self.encoding, self.merges = search, encoding, merges
        self.sites = [Site(leader) for leader in regions]
        self.leaders = {gate: Site(leader) for leader, gates in regions.items() for gate in gates}
        self.faulty = self._led(start)
        self.counter = Totalizer(encoding.formula, [-encoding.health.literal(site) for site in self.sites], merges)
        self.solver = Cadical(encoding.formula, tuning.EFFORT_FOR_A_STRETCH)
        self.width, self.failures = float(tuning.FEWEST_TO_REPLACE), 0
        self.generator = random.Random(0)

    def step(self) -> None:
        """The stretch grows while it is easy to refute."""
        search = self.search
        search.deadline.spend(tuning.WORK_PER_ASSUMPTION * len(self.sites))
        is_found = self.solver.solve_briefly([*self._outside_a_stretch(), -self.counter.at_least(len(self.faulty))])
        if is_found:
            self.faulty = search.nearest_miss = unhealthy(self.encoding, self.solver.model())
            self.failures = 0
        else:
            change = -tuning.STEP_IN_WIDTH if is_found is None else tuning.STEP_IN_WIDTH
            self.width = min(max(self.width + change, tuning.FEWEST_TO_REPLACE), len(self.faulty))
            self.failures += 1
        is_settled = self.failures >= tuning.FAILURES_BEFORE_A_CHECK or len(self.faulty) <= search.lower_bound
        if is_settled and self.faulty not in search.found:
            self._check()

    def _check(self) -> None:
        """Only now do all vectors count. A large set fits a few by chance, and would bring in one after another."""
        search = self.search
        if refuting := search.checker.refute(self.faulty, search.deadline):
            self.encoding.add(refuting[0])
            self.failures = 0
            self.faulty = self._led(search.checker.completed(self.faulty, search.deadline) or search.proven()[0])
        search.record(self.faulty)

    def _led(self, candidate: Candidate) -> Candidate:
        return frozenset(self.leaders[site.component] for site in candidate if site.component in self.leaders)

    def _outside_a_stretch(self) -> list[int]:
        """All gates as they are, but for `width` faulty ones in a row and the healthy ones around those."""
        sites, literal = self._shuffled(), self.encoding.health.literal
        fences = [-1, *(place for place, site in enumerate(sites) if site in self.faulty), len(sites)]
        width = min(int(self.width), len(self.faulty))
        first = self.generator.randint(0, len(self.faulty) - width)
        del sites[fences[first] + 1 : fences[first + width + 1]]
        return [-literal(site) if site in self.faulty else literal(site) for site in sites]

    def _shuffled(self) -> list[Site]:
        """In one of the orders that keep each cluster together."""
        order, pending = [], [len(self.sites) + len(self.merges) - 1]
        while pending:
            if (node := pending.pop()) < len(self.sites):
                order.append(self.sites[node])
            else:
                pending += self.merges[node - len(self.sites)][:: self.generator.choice((1, -1))]
        return order
