"""Ever smaller diagnoses, by keeping most gates of the best one and replacing the rest with fewer.

Near the optimum a solver can take longer to find a diagnosis than to refute all smaller ones. The descent asks the
solver of the proofs, so each gains from what the other has learnt. It also gives a good answer long before the best
is proven.
"""

import random
from collections.abc import Mapping
from contextlib import suppress

from cfc.errors import OutOfTime
from cfc.execution.circuits.sticking import stuck_gates
from cfc.ir.components import Candidate, Site
from cfc.problems.base import Encoding
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners import tuning
from cfc.runners.algorithms.search import Search, unhealthy
from cfc.runners.solvers.counting import CountingOptimiser


class Descent:
    """The leaves of the optimiser's counter are the keys of `regions`. `faulty` may not have met all vectors yet."""

    def __init__(
        self,
        search: Search,
        problem: CircuitProblem,
        encoding: Encoding,
        optimiser: CountingOptimiser,
        regions: Mapping[int, list[int]],
    ) -> None:
        self.search, self.problem, self.encoding = search, problem, encoding
        self.solver, self.counter = optimiser.solver, optimiser.counter
        self.sites = [Site(leader) for leader in regions]
        self.leaders = {gate: Site(leader) for leader, gates in regions.items() for gate in gates}
        self.faulty: Candidate = frozenset()
        self.is_started = False
        self.turn_ended, self.credit = search.deadline.work, -tuning.WORK_BEFORE_A_DESCENT
        self.width, self.failures = float(tuning.FEWEST_TO_REPLACE), 0
        self.generator = random.Random(0)

    def take_turn(self) -> None:
        """It may work as much as the proofs have while it makes progress, and ever less while it makes none.

        The wider the gap between the bounds, the likelier it is that there is more to find.
        """
        search, deadline = self.search, self.search.deadline
        patience = tuning.PATIENCE_OF_A_DESCENT * max(len(self.faulty) - search.lower_bound, 1)
        self.credit += (deadline.work - self.turn_ended) * patience / max(self.failures, patience)
        if not self.is_started and not search.is_optimal and self.credit >= 0:
            self.credit += tuning.WORK_BEFORE_A_DESCENT
            self._start()
        while self.faulty and self.credit > 0 and not search.is_optimal:
            before = deadline.work
            self._step()
            self.credit -= deadline.work - before
        self.turn_ended = deadline.work

    def _start(self) -> None:
        self.is_started, search = True, self.search
        starts = (search.checker.completed(guess, search.deadline) for guess in (self._guess(), search.nearest_miss))
        if start := min(filter(None, starts), key=len, default=None):
            search.record(start)
            if len(start) * len(self.sites) <= tuning.COUNTS_FOR_A_DESCENT:
                self.faulty = self._led(start)

    def _guess(self) -> Candidate:
        problem, sites = self.problem, set[Site]()
        vectors = [problem.failing_vectors[observation] for observation in self.encoding.observations]
        with suppress(OutOfTime):
            brief = self.search.deadline.allowing(tuning.WORK_FOR_A_GUESS)
            sites.update(map(Site, stuck_gates(problem.network, vectors, problem.suspects, brief)))
        return frozenset(sites)

    def _led(self, candidate: Candidate) -> Candidate:
        return frozenset(self.leaders[site.component] for site in candidate if site.component in self.leaders)

    def _step(self) -> None:
        search = self.search
        search.deadline.spend(tuning.WORK_PER_SUSPECT_IN_A_STEP * len(self.sites))
        replace = self._replace_anywhere if self.failures % 2 else self._replace_a_stretch
        if replace(-self.counter.at_least(len(self.faulty))):
            self.faulty = search.nearest_miss = unhealthy(self.encoding, self.solver.model())
            self.failures = 0
        else:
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

    def _replace_anywhere(self, fewer: int) -> bool:
        """Give up a few gates, and then one more for each conflict among those that are kept."""
        kept = [-self.encoding.health.literal(site) for site in sorted(self.faulty)]
        self.generator.shuffle(kept)
        del kept[: tuning.FEWEST_TO_REPLACE]
        while (is_found := self.solver.solve_briefly([fewer, *kept], tuning.EFFORT_FOR_A_STEP)) is False:
            if not (blamed := [literal for literal in self.solver.core() if literal != fewer]):
                break
            kept.remove(self.generator.choice(blamed))
        return bool(is_found)

    def _replace_a_stretch(self, fewer: int) -> bool:
        """Change only `width` faulty gates in a row of the clustered ones, and the healthy ones around those.

        Neighbours there can stand in for one another. The stretch grows while it is easy to refute.
        """
        order = self.counter.shuffled(self.generator)
        faulty = [place for place, leaf in enumerate(order) if self.sites[leaf] in self.faulty]
        fences, width = [-1, *faulty, len(order)], min(int(self.width), len(faulty))
        first = self.generator.randint(0, len(faulty) - width)
        stretch = order[fences[first] + 1 : fences[first + width + 1]]
        kept = [order[place] for place in (*faulty[:first], *faulty[first + width :])]
        outside = self.counter.none_but({*stretch, *kept}) + [self.counter.leaves[leaf] for leaf in kept]
        is_found = self.solver.solve_briefly([fewer, *outside], tuning.EFFORT_FOR_A_STEP)
        change = -tuning.STEP_IN_WIDTH if is_found is None else tuning.STEP_IN_WIDTH
        self.width = min(max(self.width + change, tuning.FEWEST_TO_REPLACE), len(self.faulty))
        return bool(is_found)
