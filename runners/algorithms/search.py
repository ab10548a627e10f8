"""What every search algorithm works with."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator

from cfc.backends.clauses.logic.formula import Detail, Formula, Model
from cfc.deadline import Deadline
from cfc.ir.components import Candidate
from cfc.problems.base import PATTERN, Encoding, Problem
from cfc.runners.settings import Settings
from cfc.runners.solvers.maxsat import Optimiser


class Checker(ABC):
    """Decides whether a given set of components is a diagnosis, far more cheaply than finding one."""

    def __init__(self) -> None:
        self.approximated: set[str] = set()
        self.sizes: Counter[str] = Counter()

    @abstractmethod
    def refute(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        """Failing observations that the candidate cannot explain together; none if it is a diagnosis."""

    @abstractmethod
    def quick_diagnosis(self, deadline: Deadline) -> Candidate | None:
        """Some diagnosis, found with little work, to bound the search and to fall back on."""

    def is_certain(self, diagnosis: Candidate) -> bool:
        """Whether it is one whatever the clauses have approximated."""
        return False

    def admitting(self, diagnosis: Candidate, problem: Problem) -> Problem:
        """The problem with bounds, if it has any, that hold the runs with which this diagnosis passes."""
        return problem

    @property
    def met_a_bound(self) -> bool:
        return False

    @property
    def statistics(self) -> dict[str, dict[str, float]]:
        """What each of its methods has settled, and at what cost."""
        return {}

    def completed(self, candidate: Candidate, deadline: Deadline) -> Candidate | None:
        """Some diagnosis that contains a refuted candidate, if one is found with little work."""
        return None


class Search:
    """The state of one search. It can be read at any moment, which is what a time limit does.

    `found` holds every diagnosis seen, with its cost. None is cheaper than `lower_bound`.
    `nearest_miss` is the latest candidate that was refuted. While the search `is_pending`, it is still looking
    beyond the bounds, and if it ends as `is_unbounded`, nothing cheaper lies there.
    """

    def __init__(self, problem: Problem, checker: Checker, settings: Settings, deadline: Deadline) -> None:
        self.problem = problem
        self.checker = checker
        self.settings = settings
        # Some time is kept for ranking: a little while the cost is unproven, and more once only listing remains.
        self.reserve = min(settings.rank_time, (settings.timeout or 0) / 10)
        self.deadline = deadline.within(deadline.remaining - self.reserve / 2)
        self.found: dict[Candidate, int] = {}
        self.best_cost = math.inf
        self.nearest_miss: Candidate = frozenset()
        self._lower_bound = 0.0
        self.approximated: set[str] = set()
        self.is_complete = self.is_pending = self.is_unbounded = False
        self.counts: Counter[str] = Counter()
        self.sizes: Counter[str] = Counter()
        self.notes: list[str] = []
        self._cut_off: list[Collection[object]] = []

    @property
    def lower_bound(self) -> float:
        return self._lower_bound

    def bound_below(self, cost: float) -> None:
        """Note that every diagnosis cheaper than `cost` has been found."""
        self._lower_bound = max(self._lower_bound, cost)
        if self.found and self.is_optimal and self.holds_without_bounds(self.best_cost):
            self.deadline.end, self.reserve = self.deadline.end - self.reserve, 0

    def holds_without_bounds(self, optimum: float) -> bool:
        """Whether no run has been left out for being too long, or else nothing could be cheaper."""
        problem = self.problem
        is_bounded = self.checker.met_a_bound or problem.rests_on_a_bound or any(self._cut_off)
        return not is_bounded or optimum <= min(map(problem.weight, problem.suspects), default=0)

    @property
    def is_optimal(self) -> bool:
        return self.best_cost <= self.lower_bound and not self.is_pending

    @property
    def approximations(self) -> set[str]:
        return self.approximated | self.checker.approximated

    @property
    def has_true_lower_bound(self) -> bool:
        """Clauses with only some of the numbers that match a pattern may refute a true diagnosis."""
        cheapest = min(map(self.problem.weight, self.problem.suspects), default=0)
        return PATTERN not in self.approximations or self.best_cost <= cheapest

    def is_certain(self, diagnosis: Candidate) -> bool:
        return self.approximations <= {PATTERN} or self.checker.is_certain(diagnosis)

    @property
    def ceiling(self) -> float:
        """The highest cost that is still of interest."""
        return math.inf if self.settings.all else self.best_cost

    def record(self, candidate: Candidate) -> None:
        cost = self.found[candidate] = self.problem.cost(candidate)
        self.best_cost = min(self.best_cost, cost)
        self.bound_below(0)

    def start_from_a_quick_diagnosis(self) -> None:
        if (diagnosis := self.checker.quick_diagnosis(self.deadline)) is not None:
            self.record(diagnosis)

    def proven(self) -> list[Candidate]:
        """The diagnoses that are known to be minimal, cheapest first; failing those, the best one seen."""
        found = dict(self.found)
        reach = self.lower_bound if self.settings.all and self.is_optimal else self.best_cost
        listed: list[Candidate] = []
        for candidate in sorted(found, key=found.__getitem__):
            if found[candidate] <= reach and not (self.settings.all and any(other < candidate for other in listed)):
                listed.append(candidate)
        return listed

    @property
    def has_enough(self) -> bool:
        return self.is_optimal and len(self.found) >= self.settings.limit and len(self.proven()) >= self.settings.limit

    def encoding(
        self,
        relaxed: Collection[int],
        observations: Collection[int],
        detail: Detail = Detail.EXACT,
        deadline: Deadline | None = None,
    ) -> Encoding:
        if self.settings.via == "cbmc":
            from cfc.runners.solvers.cbmc import encode_with_cbmc

            return encode_with_cbmc(self.problem, relaxed, observations, self.deadline)
        encoding = self.problem.encoding(relaxed, deadline or self.deadline, detail=detail)
        self._cut_off.append(encoding.cut_off)
        for observation in observations:
            encoding.add(observation)
        return encoding

    def optimiser(self, encoding: Encoding) -> Optimiser:
        if not self.settings.solver:
            return embedded_optimiser(encoding.formula)
        from cfc.runners.solvers.external import ExternalOptimiser

        return ExternalOptimiser(encoding.formula, self.settings.solver)

    def soft(self, encoding: Encoding) -> dict[int, int]:
        return {literal: self.problem.weight(site.component) for site, literal in encoding.health.literals.items()}

    def measure(self, encoding: Encoding) -> None:
        self.sizes |= sizes_of(encoding)
        self.approximated |= encoding.approximated


def embedded_optimiser(formula: Formula) -> Optimiser:
    # RC2 is slow to import, and most searches end without it.
    from cfc.runners.solvers.rc2 import EmbeddedRC2

    return EmbeddedRC2(formula)


def sizes_of(encoding: Encoding) -> Counter[str]:
    formula = encoding.formula
    return Counter(variables=formula.variables, clauses=formula.size, tests_used=len(encoding.observations))


def unhealthy(encoding: Encoding, model: Model) -> Candidate:
    return frozenset(site for site, literal in encoding.health.literals.items() if not model.holds(literal))


def block(encoding: Encoding, candidate: Candidate) -> None:
    """Rule out a diagnosis and its supersets."""
    encoding.formula.require(*map(encoding.health.literal, sorted(candidate)))


def separate_encodings(search: Search) -> Iterator[Encoding]:
    """One formula for each failing observation."""
    for observation in range(len(search.problem.failing)):
        encoding = search.encoding(search.problem.suspects, [observation])
        search.measure(encoding)
        yield encoding
