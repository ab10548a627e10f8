"""The paper's algorithm: all failing observations in one MaxSAT formula, built only as far as needed.

The formula starts with the smallest observation and no arithmetic. Its cheapest model is a candidate, whose
cost bounds the optimum from below. A candidate that the checker refutes brings in the refuting observation,
or more detail; one that it accepts is an optimal diagnosis.
"""

import math
from collections.abc import Collection

from cfc.deadline import Deadline
from cfc.encoding.formula import Detail
from cfc.errors import OutOfTime
from cfc.evaluation.simulation import signals
from cfc.evaluation.single_faults import single_faults
from cfc.ir.components import Site
from cfc.problems.base import Encoding
from cfc.problems.circuits import CircuitProblem

from .base import Candidate, Search, block, unhealthy

_FIRST_TURN = 0.1


def unified(search: Search) -> None:
    problem, settings = search.problem, search.settings
    if settings.via == "cbmc":
        search.is_complete = enumerate_diagnoses(search, problem.suspects, list(range(len(problem.failing))))
        return
    if isinstance(problem, CircuitProblem) and _simulate_singles(search, problem):
        return
    if (quick := search.checker.quick_diagnosis(search.deadline)) is not None:
        search.record(quick)
    if isinstance(problem, CircuitProblem):
        _search_circuit(search)
    elif problem.options.per_iteration or problem.program.arbitrary_undefined or settings.all or settings.solver:
        relaxed = [component for component in problem.suspects if problem.weight(component) <= search.ceiling]
        search.is_complete = enumerate_diagnoses(search, relaxed, [0])
    else:
        _search_program(search)


def _search_program(search: Search) -> None:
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


def _simulate_singles(search: Search, problem: CircuitProblem) -> bool:
    """Whether that settles the search, as it does if one gate is enough."""
    if search.settings.all or search.settings.solver or problem.is_exhaustive:
        return False
    observed = signals(problem.network, problem.failing_vectors)
    gates = single_faults(problem.network, observed, len(problem.failing), problem.suspects, search.deadline)
    for gate in gates or ():
        search.record(frozenset([Site(gate)]))
    search.bound_below(1 if gates or gates is None else 2)
    search.is_complete = bool(gates)
    return search.is_complete


def _search_circuit(search: Search) -> None:
    """Search among the gates that nothing dominates, then among those that each diagnosis stands for."""
    if search.settings.all:
        search.is_complete = enumerate_diagnoses(search, search.problem.suspects, [0])
        return
    regions, observations = search.problem.leaders(), [0]
    is_complete = enumerate_diagnoses(search, regions, observations)
    for diagnosis in search.proven():
        members = [gate for site in diagnosis for gate in regions.get(site.component, ())]
        if len(members) > len(diagnosis):
            is_complete &= not search.has_enough and enumerate_diagnoses(search, members, observations[:])
    search.is_complete = is_complete


def enumerate_diagnoses(
    search: Search, relaxed: Collection[int], observations: list[int], reach: float = math.inf
) -> bool:
    """Record the diagnoses within `relaxed` that cost up to `reach`, cheapest first; say if that is all of them.

    The formula starts with `observations`, to which those that it comes to need are added.
    """
    # An outside solver starts afresh at each call, and its last model may be all there is to report.
    encoding = search.encoding(relaxed, observations, Detail.EXACT if search.settings.solver else Detail.CONTROL)
    try:
        is_complete = _enumerate(search, encoding, reach)
    finally:
        search.measure(encoding)
    observations[:] = encoding.observations
    if is_complete:
        search.bound_below(min(search.ceiling, reach + 1))
    return is_complete


def _enumerate(search: Search, encoding: Encoding, reach: float) -> bool:
    """Whether the candidates ran out."""
    with search.optimiser(encoding) as optimiser:
        while not search.has_enough:
            ceiling, cores = min(search.ceiling, reach), optimiser.cores
            try:
                solution = optimiser.solve(search.soft(encoding), ceiling)
            finally:
                search.bound_below(min(optimiser.lower_bound, ceiling))
                search.counts["cores"] += optimiser.cores - cores
            if solution is None:
                return True
            candidate = unhealthy(encoding, solution.model)
            cost = search.problem.cost(candidate)
            if solution.is_optimal:
                if cost > ceiling:
                    return True
                search.bound_below(cost)
                if search.has_enough:
                    break
            search.counts["correction_sets"] += 1
            known = (search.settings.via == "cbmc" and not encoding.approximated) or candidate in search.found
            deadline = search.deadline if solution.is_optimal else Deadline(search.deadline.remaining + _FIRST_TURN)
            refuting = [] if known else search.checker.refute(candidate, deadline)
            if refuting:
                _strengthen(encoding, candidate, refuting)
                continue
            search.record(candidate)
            if not solution.is_optimal:
                break
            block(encoding, candidate)
    return False


def _strengthen(encoding: Encoding, candidate: Candidate, refuting: list[int]) -> None:
    missing = [observation for observation in refuting if observation not in encoding.observations]
    for observation in missing:
        encoding.add(observation)
    if not missing and not encoding.formula.refine():
        # The checker computes `sin` and its like on constants, where this formula leaves them open.
        literals = encoding.health.literals
        encoding.formula.require(*(literal if site in candidate else -literal for site, literal in literals.items()))
