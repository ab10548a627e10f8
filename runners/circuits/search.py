"""The unified search on a circuit: simulation for one gate, cores while they come easily, and then counting."""

from contextlib import suppress

from cfc.errors import OutOfTime
from cfc.execution.circuits.simulation import signals
from cfc.execution.circuits.single_faults import single_faults
from cfc.ir.components import Site
from cfc.problems.base import Encoding
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners import tuning
from cfc.runners.algorithms.enumeration import enumerate_diagnoses
from cfc.runners.algorithms.search import Search
from cfc.runners.solvers.maxsat import Optimiser
from cfc.runners.solvers.rc2 import EmbeddedRC2, OutOfConflicts

from .counting import search_by_counting


def search_circuit(search: Search, problem: CircuitProblem) -> None:
    if _simulate_singles(search, problem):
        return
    search.start_from_a_quick_diagnosis()
    try:
        if search.settings.all:
            search.is_complete = enumerate_diagnoses(search, problem.suspects, [0])
        else:
            _search_by_regions(search, problem)
    except OutOfTime:
        if not search.is_optimal:
            with suppress(OutOfTime):
                if diagnosis := search.checker.completed(
                    search.nearest_miss, search.deadline.moved(search.reserve / 2)
                ):
                    search.record(diagnosis)
        raise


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


def _search_by_regions(search: Search, problem: CircuitProblem) -> None:
    """Search among the gates that nothing dominates, then among those that each diagnosis stands for."""
    regions, observations = problem.leaders(), [0]

    def by_cores(encoding: Encoding) -> Optimiser:
        if search.settings.solver:
            return search.optimiser(encoding)
        return EmbeddedRC2(encoding.formula, tuning.CONFLICTS_FOR_CORES)

    try:
        is_complete = enumerate_diagnoses(search, regions, observations, optimiser=by_cores)
    except OutOfConflicts:
        is_complete = search_by_counting(search, problem, regions, observations)
    for diagnosis in search.proven():
        members = [gate for site in diagnosis for gate in regions.get(site.component, ())]
        if len(members) > len(diagnosis):
            is_complete &= not search.has_enough and enumerate_diagnoses(search, members, observations[:])
    search.is_complete = is_complete
