"""Looking for a cheaper diagnosis beyond the bounds.

A candidate that only the bounds refute is checked again, with every run that reaches a bound taken to pass. If it
still cannot explain the test, it cannot at any length. Otherwise some loop is named, and widened. Each single
component gets the same work for this whatever else is suspected, so `--only` can never uncover a cheaper one.
"""

import heapq
from contextlib import suppress

from cfc import tuning as prices
from cfc.deadline import Deadline
from cfc.errors import LimitError, OutOfTime
from cfc.ir.components import Candidate, Site
from cfc.passes.bounds import Place
from cfc.runners import tuning
from cfc.runners.algorithms.search import Search

from .checker import ProgramChecker


def look_beyond_the_bounds(search: Search, checker: ProgramChecker) -> None:
    """Go through the sets that are cheaper than the best diagnosis, as the conflict tree does."""
    problem, prober = checker.problem, checker.prober
    if problem.holds_without_bounds(search.best_cost):
        return
    silent = problem.investigation.silent
    pending: list[tuple[int, tuple[int, ...]]] = [
        (problem.weight(component), (component,)) for component in problem.suspects - silent
    ]
    heapq.heapify(pending)
    seen, is_unbounded, work_for_sets = set(pending), True, tuning.WORK_FOR_SETS_BEYOND
    search.is_pending = True
    while pending and pending[0][0] < search.best_cost:
        cost, node = heapq.heappop(pending)
        candidate, before = frozenset(map(Site, node)), search.deadline.work
        if len(node) > 1 and work_for_sets <= 0:
            is_unbounded = False
            continue
        with suppress(OutOfTime, LimitError, RecursionError):
            _settle(checker, candidate, search.deadline)
        search.deadline.check()
        work_for_sets -= (search.deadline.work - before + tuning.WORK_PER_NODE) * (len(node) > 1)
        if is_unbounded and candidate in prober.refutations and prober.refutations[candidate].is_bounded:
            prober.lift_bounds(candidate, search.deadline.allowing(tuning.WORK_TO_WIDEN))
        refutation = prober.refutations.get(candidate)
        if candidate in prober.diagnoses:
            search.record(candidate)
        elif refutation is None or refutation.is_bounded:
            is_unbounded = False
        for component in problem.suspects & refutation.reached - set(node) if refutation else ():
            child = cost + problem.weight(component), tuple(sorted((*node, component)))
            if child[0] < search.best_cost and child not in seen:
                seen.add(child)
                heapq.heappush(pending, child)
    search.is_pending, search.is_unbounded = False, is_unbounded


def _settle(checker: ProgramChecker, candidate: Candidate, deadline: Deadline) -> None:
    """Finding a test that refutes it and widening that test get a turn each, so neither can starve the other."""
    prober = checker.prober
    while refuting := checker.refute(candidate, deadline.allowing(tuning.WORK_TO_WIDEN)):
        refutation, turn = prober.refutations[candidate], deadline.allowing(tuning.WORK_TO_WIDEN)
        if not refutation.is_bounded or not _passes_when_widened(checker, candidate, refuting[-1], turn):
            return
        if prober.is_coupled(candidate):
            return
        prober.refutations.pop(candidate, None)


def _passes_when_widened(checker: ProgramChecker, candidate: Candidate, observation: int, deadline: Deadline) -> bool:
    problem = checker.problem
    bounds = problem.bounds(observation)
    widenings: dict[Place, int] = dict.fromkeys((*bounds.iterations, *bounds.depths), 0)
    while True:
        open_places = [place for place, count in widenings.items() if count < tuning.WIDENINGS_PER_LOOP]
        # More than a first look would depend on what other candidates have spent.
        brief = deadline.allowing(min(deadline.work_left * tuning.SHARE_FOR_PATHS, prices.FIRST_LOOK_AT_PATHS))
        verdict = checker.prober.explore(candidate, observation, brief, bounds, open_places)
        if verdict is None:
            verdict = checker.formulas.can_pass(candidate, observation, deadline, bounds, open_places)
        if isinstance(verdict, bool) or problem.options.unwind:
            return verdict is True
        bounds = bounds.widened(verdict, tuning.WIDENING_FACTOR)
        for place in verdict:
            widenings[place] += 1
