"""The unified search on a circuit: simulation for one gate, and solvers for more."""

from contextlib import suppress

from cfc.errors import OutOfTime
from cfc.execution.circuits.simulation import signals
from cfc.execution.circuits.single_faults import single_faults
from cfc.ir.components import Site
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners.algorithms.enumeration import enumerate_diagnoses
from cfc.runners.algorithms.search import Search


def search_circuit(search: Search, problem: CircuitProblem) -> None:
    if _simulate_singles(search, problem):
        return
    search.start_from_a_quick_diagnosis()
    try:
        if search.settings.all:
            search.is_complete = enumerate_diagnoses(search, problem.suspects, [0])
        else:
            # RC2 is slow to import, and one gate is mostly enough.
            from .regions import search_by_regions

            search_by_regions(search, problem)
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
