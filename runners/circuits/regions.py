"""The search for several gates: among those that nothing dominates, then among those that each diagnosis stands for."""

from cfc.problems.base import Encoding
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners import tuning
from cfc.runners.algorithms.enumeration import enumerate_diagnoses
from cfc.runners.algorithms.search import Search
from cfc.runners.solvers.maxsat import Optimiser
from cfc.runners.solvers.rc2 import EmbeddedRC2, OutOfConflicts

from .counting import search_by_counting


def search_by_regions(search: Search, problem: CircuitProblem) -> None:
    """By cores while they come easily, and then by counting."""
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
