"""The unified search on a circuit: simulation for one gate, cores while they come easily, and then counting."""

from collections import Counter
from contextlib import suppress

from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.circuits.simulation import signals
from cfc.execution.circuits.single_faults import single_faults
from cfc.ir.components import Site
from cfc.problems.base import Encoding
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners import tuning
from cfc.runners.algorithms.enumeration import enumerate_diagnoses
from cfc.runners.algorithms.search import Search
from cfc.runners.solvers.counting import CountingOptimiser
from cfc.runners.solvers.maxsat import Optimiser
from cfc.runners.solvers.rc2 import EmbeddedRC2, OutOfConflicts
from cfc.runners.solvers.totalizer import Totalizer

from .clustering import cluster_gates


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

    def by_counting(encoding: Encoding) -> Optimiser:
        vectors = [problem.failing_vectors[observation] for observation in encoding.observations]
        faults = [-encoding.health.literal(Site(leader)) for leader in regions]
        counter = Totalizer(encoding.formula, faults, cluster_gates(problem.network, regions, vectors, search.deadline))
        return CountingOptimiser(counter, int(search.lower_bound))

    try:
        is_complete = enumerate_diagnoses(search, regions, observations, optimiser=by_cores)
    except OutOfConflicts:
        observations = _varied_observations(problem, len(regions), search.deadline)
        is_complete = enumerate_diagnoses(search, regions, observations, optimiser=by_counting)
    for diagnosis in search.proven():
        members = [gate for site in diagnosis for gate in regions.get(site.component, ())]
        if len(members) > len(diagnosis):
            is_complete &= not search.has_enough and enumerate_diagnoses(search, members, observations[:])
    search.is_complete = is_complete


def _varied_observations(problem: CircuitProblem, suspects: int, deadline: Deadline) -> list[int]:
    """Vectors that get many nets wrong, and different ones."""
    wrong = dict(enumerate(problem.wrong_in(problem.failing_vectors[: tuning.VECTORS_TO_CHOOSE_FROM])))
    affordable = min(tuning.GATES_TO_COUNT_ON // problem.network.size, tuning.SUSPECTS_TO_COUNT_ON // max(suspects, 1))
    count = min(tuning.VECTORS_TO_COUNT_ON, len(wrong), 1 + affordable)
    covered: Counter[int] = Counter()
    chosen: list[int] = []
    while len(chosen) < count:
        deadline.check()
        chosen.append(
            max(wrong, key=lambda index: sum(tuning.WORTH_OF_A_REPEAT ** covered[net] for net in wrong[index]))
        )
        covered.update(wrong.pop(chosen[-1]))
    return chosen
