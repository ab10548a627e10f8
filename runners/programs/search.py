"""The unified search on a program."""

import math
from contextlib import suppress
from functools import partial

from cfc.errors import OutOfTime
from cfc.ir.components import PRINTING, Site
from cfc.runners import tuning
from cfc.runners.algorithms.enumeration import enumerate_diagnoses
from cfc.runners.algorithms.search import Search

from .checker import ProgramChecker
from .conflict_tree import ConflictTree
from .race import race


def search_program(search: Search, checker: ProgramChecker) -> None:
    problem, settings = search.problem, search.settings
    search.start_from_a_quick_diagnosis()
    if problem.options.per_iteration or problem.program.arbitrary_undefined or settings.all or settings.solver:
        relaxed = [component for component in problem.suspects if problem.weight(component) <= search.ceiling]
        search.is_complete = enumerate_diagnoses(search, relaxed, [0])
    else:
        _search_in_stages(search, checker)


def _search_in_stages(search: Search, checker: ProgramChecker) -> None:
    """Single components are checked directly. Larger sets are searched in stages, by their dearest member.

    A component can be in a set of two only from its weight plus the cheapest on. Below that it is healthy,
    and a formula without faulty output or input is many times smaller.
    """
    problem = search.problem
    weights = sorted(set(map(problem.weight, problem.suspects)))
    cheapest = min(weights, default=0)
    silent = _unable_to_spell(search, checker)
    singles = sorted(problem.suspects - silent, key=lambda component: (problem.weight(component), component))
    cheapest_pair = cheapest + min(map(problem.weight, singles), default=0)
    tree = ConflictTree(search, checker, singles)
    observations = [0]
    relaxed: set[int] = set()
    for weight, following in zip([0, *weights], [*weights, math.inf], strict=True):
        if weight and following - weight < cheapest / 4:
            continue  # The next stage is hardly larger.
        reach = following + cheapest - 1
        _check_singles(search, singles, reach, cheapest_pair)
        dearest = min(weight, search.best_cost - cheapest)
        earlier = relaxed
        relaxed = {component for component in problem.suspects if problem.weight(component) <= dearest}
        by_formula = partial(enumerate_diagnoses, search, relaxed, observations, reach)
        if relaxed > earlier and relaxed - silent and not race(tree, reach, by_formula):
            return
        search.bound_below(min(search.best_cost, reach + 1))
        if search.best_cost <= reach or search.has_enough:
            is_settled = not any(problem.weight(component) <= search.best_cost for component in singles)
            search.is_complete = is_settled and search.best_cost <= reach
            return


def _unable_to_spell(search: Search, checker: ProgramChecker) -> set[int]:
    """Components of which no set is a diagnosis: all that do not print, if the expected text needs one that does."""
    problem = search.problem
    silent = {index for index in problem.suspects if problem.program.components[index].kind not in PRINTING}
    with suppress(OutOfTime):
        if checker.rule_out_by_spelling(silent, search.deadline.within(tuning.SECONDS_TO_SPELL)):
            return silent
    return set()


def _check_singles(search: Search, pending: list[int], reach: float, cheapest_pair: int) -> None:
    """Settle the `pending` components that cost up to `reach`. They take turns, so that one which is hard to
    decide does not hide an easy diagnosis."""
    weight, seconds = search.problem.weight, tuning.FIRST_TURN
    while pending and weight(pending[0]) <= min(reach, search.best_cost) and not search.has_enough:
        # Dearer ones are tried once, for the sake of having a good answer.
        turn = [
            c for c in pending if weight(c) <= reach or (seconds == 4 * tuning.FIRST_TURN and search.best_cost > reach)
        ]
        for component in turn:
            if weight(component) > search.best_cost or search.has_enough:
                break
            single = frozenset([Site(component)])
            is_last = sum(weight(other) <= min(reach, search.best_cost) for other in pending) == 1 and search.found
            try:
                if not search.checker.refute(single, search.deadline if is_last else search.deadline.within(seconds)):
                    search.record(single)
                pending.remove(component)
            except OutOfTime:
                search.deadline.check()
            if pending:
                search.bound_below(min(weight(pending[0]), cheapest_pair, search.best_cost))
        seconds *= 4
