"""Diagnoses in order of cost, from one MaxSAT formula that is built only as far as needed.

The formula starts with few observations and no arithmetic. Its cheapest model is a candidate, whose cost
bounds the optimum from below. A candidate that the checker refutes brings in the refuting observation, or
more detail; one that it accepts is an optimal diagnosis.
"""

import math
from collections.abc import Callable, Collection

from cfc.backends.clauses.logic.formula import Detail
from cfc.deadline import Deadline
from cfc.ir.components import Candidate
from cfc.problems.base import Encoding
from cfc.runners import tuning
from cfc.runners.solvers.maxsat import Optimiser

from .search import Search, block, unhealthy


def enumerate_diagnoses(
    search: Search,
    relaxed: Collection[int],
    observations: list[int],
    reach: float = math.inf,
    deadline: Deadline | None = None,
    optimiser: Callable[[Encoding], Optimiser] | None = None,
) -> bool:
    """Record the diagnoses within `relaxed` that cost up to `reach`, cheapest first; say if that is all of them.

    The formula starts with `observations`, to which those that it comes to need are added. It looks at
    `deadline` in place of the search's, if given.
    """
    # An outside solver starts afresh at each call, and its last model may be all there is to report.
    detail = Detail.EXACT if search.settings.solver else Detail.CONTROL
    encoding = search.encoding(relaxed, observations, detail, deadline)
    try:
        with (optimiser or search.optimiser)(encoding) as solver:
            is_complete = _enumerate(search, encoding, solver, reach)
    finally:
        search.measure(encoding)
        observations[:] = encoding.observations
    if is_complete:
        search.bound_below(min(search.ceiling, reach + 1))
    return is_complete


def _enumerate(search: Search, encoding: Encoding, optimiser: Optimiser, reach: float) -> bool:
    """Whether the candidates ran out."""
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
        deadline = search.deadline if solution.is_optimal else search.deadline.moved(tuning.SECONDS_FOR_A_LAST_CHECK)
        refuting = [] if known else search.checker.refute(candidate, deadline)
        if refuting:
            search.nearest_miss = candidate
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
