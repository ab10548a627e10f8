"""The unified search on a program."""

import math

from cfc.errors import OutOfTime
from cfc.ir.components import Site

from .base import Search
from .enumeration import enumerate_diagnoses

_FIRST_TURN = 0.1


def search_program(search: Search) -> None:
    problem, settings = search.problem, search.settings
    search.start_from_a_quick_diagnosis()
    if problem.options.per_iteration or problem.program.arbitrary_undefined or settings.all or settings.solver:
        relaxed = [component for component in problem.suspects if problem.weight(component) <= search.ceiling]
        search.is_complete = enumerate_diagnoses(search, relaxed, [0])
    else:
        _search_in_stages(search)


def _search_in_stages(search: Search) -> None:
    """Single components are checked directly. Larger sets are searched in stages, by their dearest member.

    A component can be in a set of two only from its weight plus the cheapest on. Below that it is healthy,
    and a formula without faulty output or input is many times smaller.
    """
    problem = search.problem
    weights = sorted(set(map(problem.weight, problem.suspects)))
    singles = sorted(problem.suspects, key=lambda component: (problem.weight(component), component))
    observations = [0]
    relaxed: list[int] = []
    for weight, following in zip([0, *weights], [*weights, math.inf], strict=True):
        if weight and following - weight < weights[0] / 4:
            continue  # The next stage is hardly larger.
        reach = following + min(weights, default=0) - 1
        _check_singles(search, singles, reach)
        dearest = min(weight, search.best_cost - min(weights, default=0))
        earlier, relaxed = (
            relaxed,
            [component for component in problem.suspects if problem.weight(component) <= dearest],
        )
        if len(relaxed) > len(earlier) and not enumerate_diagnoses(search, relaxed, observations, reach):
            return
        search.bound_below(min(search.best_cost, reach + 1))
        if search.best_cost <= reach or search.has_enough:
            is_settled = not any(problem.weight(component) <= search.best_cost for component in singles)
            search.is_complete = is_settled and search.best_cost <= reach
            return


def _check_singles(search: Search, pending: list[int], reach: float) -> None:
    """Settle the `pending` components that cost up to `reach`. They take turns, so that one which is hard to
    decide does not hide an easy diagnosis."""
    weight, seconds = search.problem.weight, _FIRST_TURN
    while pending and weight(pending[0]) <= min(reach, search.best_cost) and not search.has_enough:
        # Dearer ones are tried once, for the sake of having a good answer.
        turn = [c for c in pending if weight(c) <= reach or (seconds == 4 * _FIRST_TURN and search.best_cost > reach)]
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
                smallest_pair = 2 * min(map(weight, search.problem.suspects))
                search.bound_below(min(weight(pending[0]), smallest_pair, search.best_cost))
        seconds *= 4
