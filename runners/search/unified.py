"""The paper's algorithm: all failing observations in one MaxSAT formula, built only as far as needed.

The formula starts with the smallest observation and no arithmetic. Its cheapest model is a candidate, whose
cost bounds the optimum from below. A candidate that the checker refutes brings in the refuting observation,
or more detail; one that it accepts is an optimal diagnosis.
"""

import math
from collections.abc import Collection

from cfc.encoding.formula import Detail
from cfc.ir.components import Site
from cfc.problems.base import Encoding

from .base import Candidate, Search, block, unhealthy


def unified(search: Search) -> None:
    problem, settings = search.problem, search.settings
    if settings.via == "cbmc":
        enumerate_diagnoses(search, problem.suspects)
        return
    if (quick := search.checker.quick_diagnosis(search.deadline)) is not None:
        search.record(quick)
    if problem.program.outputs:
        _search_circuit(search)
    elif problem.options.per_iteration or problem.program.arbitrary_undefined or settings.all or settings.solver:
        enumerate_diagnoses(search, [c for c in problem.suspects if problem.weight(c) <= search.ceiling])
    else:
        _search_program(search)


def _search_program(search: Search) -> None:
    """Single components are checked directly. What they cost then rules most components out of larger sets."""
    problem = search.problem
    cheapest = min(map(problem.weight, problem.suspects), default=0)
    for component in sorted(problem.suspects, key=lambda component: (problem.weight(component), component)):
        if problem.weight(component) > search.best_cost:
            break
        search.lower_bound = min(problem.weight(component), 2 * cheapest)
        if search.has_enough:
            return
        if not search.checker.refute(single := frozenset([Site(component)]), search.deadline):
            search.record(single)
    search.lower_bound = min(search.best_cost, 2 * cheapest)
    enumerate_diagnoses(search, [c for c in problem.suspects if problem.weight(c) + cheapest <= search.best_cost])


def _search_circuit(search: Search) -> None:
    """Search among the gates that nothing dominates, then among those that each diagnosis stands for."""
    if search.settings.all:
        enumerate_diagnoses(search, search.problem.suspects)
        return
    regions = search.problem.leaders()
    enumerate_diagnoses(search, regions)
    is_complete = search.is_complete
    for diagnosis in search.proven():
        members = [gate for site in diagnosis for gate in regions.get(site.component, ())]
        if len(members) > len(diagnosis):
            search.is_complete = False
            if not search.has_enough:
                enumerate_diagnoses(search, members)
            is_complete &= search.is_complete
    search.is_complete = is_complete


def enumerate_diagnoses(search: Search, relaxed: Collection[int]) -> None:
    """Record the diagnoses within `relaxed`, cheapest first, as far as the settings ask."""
    search.is_complete = False
    if relaxed or not search.found:
        is_lazy = search.settings.via == "direct"
        observations = range(1 if is_lazy else len(search.problem.failing))
        encoding = search.encoding(relaxed, observations, Detail.CONTROL)
        try:
            if not _enumerate(search, encoding, is_lazy):
                return
        finally:
            search.measure(encoding)
    search.lower_bound, search.is_complete = math.inf if search.settings.all else search.best_cost, True


def _enumerate(search: Search, encoding: Encoding, is_lazy: bool) -> bool:
    """Whether the candidates ran out."""
    with search.optimiser(encoding) as optimiser:
        while not search.has_enough:
            try:
                solution = optimiser.solve(search.soft(encoding), search.ceiling)
            finally:
                search.lower_bound = max(search.lower_bound, min(optimiser.lower_bound, search.ceiling))
                search.counts["cores"] = optimiser.cores
            if solution is None:
                return True
            candidate = unhealthy(encoding, solution.model)
            cost = search.problem.cost(candidate)
            if solution.is_optimal:
                if cost > search.ceiling:
                    return True
                search.lower_bound = max(search.lower_bound, cost)
                if search.has_enough:
                    break
            search.counts["correction_sets"] += 1
            known = not is_lazy or candidate in search.found
            refuting = [] if known else search.checker.refute(candidate, search.deadline)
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
