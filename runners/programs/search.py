"""The unified search on a program."""

import math
from contextlib import suppress
from functools import partial

from cfc.errors import OutOfTime
from cfc.ir.components import Candidate, Site
from cfc.runners import tuning
from cfc.runners.algorithms.enumeration import enumerate_diagnoses
from cfc.runners.algorithms.search import Search
from cfc.runners.settings import Settings

from .checker import ProgramChecker
from .conflict_tree import ConflictTree
from .race import race
from .widening import look_beyond_the_bounds


def search_program(search: Search, checker: ProgramChecker) -> None:
    problem, settings = checker.problem, search.settings
    investigation = problem.investigation
    try:
        investigation.survey(search.deadline)
    finally:
        _record_witnessed(search, checker)
    if not checker.prober.is_free or settings.all or settings.solver:
        relaxed = [component for component in problem.suspects if problem.weight(component) <= search.ceiling]
        search.is_complete = enumerate_diagnoses(search, relaxed, [0])
    else:
        _search_in_stages(search, checker)
    if checker.prober.is_free and (search.is_optimal or search.is_complete):
        look_beyond_the_bounds(search, checker)


def _record_witnessed(search: Search, checker: ProgramChecker) -> None:
    for diagnosis in checker.prober.diagnoses:
        if diagnosis not in search.found:
            search.record(diagnosis)


def _search_in_stages(search: Search, checker: ProgramChecker) -> None:
    """Single components are checked directly. Larger sets are searched in stages, by their dearest member.

    A component can be in a set of two only from its weight plus the cheapest on. Below that it is healthy,
    and a formula without faulty output or input is many times smaller.
    """
    problem = checker.problem
    weights = sorted(set(map(problem.weight, problem.suspects)))
    cheapest = min(weights, default=0)
    silent = problem.investigation.silent
    singles = [component for component in problem.investigation.singles if component not in silent]
    cheapest_pair = cheapest + min(map(problem.weight, singles), default=0)
    turns = _Singles(search, checker, singles, cheapest_pair)
    tree = ConflictTree(search, checker, singles, turns.before_a_turn)

    def meanwhile() -> bool:
        turns.search_by_runs(tuning.WORK_BEFORE_EDITS_AMONG_SETS)
        return turns.has_listed_for_long()

    observations = [0]
    relaxed: set[int] = set()
    for weight, following in zip([0, *weights], [*weights, math.inf], strict=True):
        if weight and following - weight < cheapest / 4:
            continue  # The next stage is hardly larger.
        reach = following + cheapest - 1
        turns.settle(reach)
        dearest = min(weight, search.best_cost - cheapest)
        earlier = relaxed
        relaxed = {component for component in problem.suspects if problem.weight(component) <= dearest}
        by_formula = partial(enumerate_diagnoses, search, relaxed, observations, reach)
        if relaxed > earlier and relaxed - silent:
            if not tree.advance(reach, tuning.HEAD_START):
                turns.search_by_runs(0)
            if search.best_cost >= cheapest_pair and not race(tree, reach, by_formula, meanwhile):
                return
        search.bound_below(min(search.best_cost, reach + 1))
        if search.best_cost <= reach or search.has_enough:
            is_settled = not any(problem.weight(component) <= search.best_cost for component in singles)
            search.is_complete = is_settled and search.best_cost <= reach
            return


class _Singles:
    """The single components that are `pending` take turns, so that one which is hard to decide does not hide an
    easy diagnosis. Whenever the solver has had some work, the search for fixes gets a turn."""

    def __init__(self, search: Search, checker: ProgramChecker, pending: list[int], cheapest_pair: int) -> None:
        self.search = search
        self.checker = checker
        self.pending = pending
        self.cheapest_pair = cheapest_pair
        self.since = search.deadline.work
        self.optimal_since = math.inf
        self.is_listed = False
        # A turn that ends in the middle of a run is lost.
        self.first_turn = max(tuning.FIRST_TURN, tuning.RUNS_IN_A_TURN * checker.problem.work_of_a_run)

    def settle(self, reach: float) -> None:
        """Those that cost up to `reach`. Once the cost is proven, listing the rest gets only so much work."""
        search, weight = self.search, self.search.problem.weight
        turns = dict.fromkeys(self.pending, self.first_turn)

        def urgency(component: int) -> tuple[bool, float]:
            """One that could only equal the best waits, after a first try, for those that could beat it."""
            return weight(component) == search.best_cost and turns[component] > self.first_turn, turns[component]

        self._update()
        while self.pending and weight(self.pending[0]) <= min(reach, search.best_cost) and not self._has_enough():
            due = [c for c in self.pending if weight(c) <= min(reach, search.best_cost)]
            if turns[min(due, key=urgency)] > 4 * self.first_turn:
                # Dearer ones are tried once, for the sake of having a good answer.
                dearer = [c for c in self.pending if reach < weight(c) < search.best_cost]
                due += [c for c in dearer if turns[c] == self.first_turn]
            component = min(due, key=urgency)
            self._try(component, turns[component] * (4 if weight(component) > reach else 1))
            turns[component] *= 4

    def _try(self, component: int, work: float) -> None:
        search, single = self.search, frozenset([Site(component)])
        # One that has passed a test is likelier to pass the rest, and a turn that runs out is lost.
        is_promising = work > self.first_turn and self.checker.prober.witnesses[single]
        work *= 4 if is_promising else 1
        self.before_a_turn(work)
        left = self._work_left_for_listing()
        if component in self.pending and search.problem.weight(component) <= search.best_cost:
            self._check(single, min(work, left))
        self._update()
        # It will never get more, even if it spent nothing.
        self.is_listed = work > left and component in self.pending
        search.deadline.check()
        self.search_by_runs(tuning.WORK_BEFORE_EDITS)

    def _check(self, single: Candidate, work: float) -> None:
        """One that could lower the cost gets another turn at once, for as long as each brings it through more tests."""
        search, passed = self.search, self.checker.prober.witnesses[single]
        while True:
            before = len(passed)
            with suppress(OutOfTime):
                self.checker.refute(single, search.deadline.allowing(work))
                return
            if len(passed) == before or search.problem.cost(single) >= search.best_cost:
                return

    def before_a_turn(self, work: float) -> None:
        if work > tuning.LONG_TURN and not self.search.is_optimal:
            self._edit(tuning.WORK_FOR_EDITS_BEFORE_A_LONG_TURN)

    def search_by_runs(self, after: float) -> None:
        if (waited := self.search.deadline.work - self.since) >= after and not self.search.is_optimal:
            least, most = tuning.WORK_FOR_EDITS_IN_TURN
            self._edit(min(max(least, waited / 2), most))

    def _edit(self, work: float) -> None:
        deadline, repairs = self.search.deadline, self.checker.problem.investigation.repairs
        try:
            repairs.advance(deadline.allowing(work * repairs.size_factor))
        finally:
            self._update()
        self.since = deadline.work

    def _update(self) -> None:
        search, prober = self.search, self.checker.prober
        _record_witnessed(search, self.checker)
        settled = prober.diagnoses.keys() | prober.refutations.keys()
        self.pending[:] = [component for component in self.pending if frozenset([Site(component)]) not in settled]
        search.bound_below(min(*map(search.problem.weight, self.pending[:1]), self.cheapest_pair, search.best_cost))

    def has_listed_for_long(self) -> bool:
        return self._work_left_for_listing() <= 0

    def _work_left_for_listing(self) -> float:
        if self.search.is_optimal:
            self.optimal_since = min(self.optimal_since, self.search.deadline.work)
        is_brief = self.search.settings.limit == Settings.limit
        return self.optimal_since + tuning.WORK_FOR_LISTING - self.search.deadline.work if is_brief else math.inf

    def _has_enough(self) -> bool:
        return self.search.has_enough or self.is_listed or self.has_listed_for_long()
