"""The search on a hard circuit: counting raises the lower bound while a descent lowers the upper one."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from cfc.deadline import Deadline
from cfc.ir.components import Site
from cfc.passes.exchanges import Exchanges
from cfc.problems.base import Encoding
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners import tuning
from cfc.runners.algorithms.enumeration import enumerate_diagnoses
from cfc.runners.algorithms.search import Search, block
from cfc.runners.solvers.counting import CountingOptimiser
from cfc.runners.solvers.maxsat import Optimiser
from cfc.runners.solvers.totalizer import Totalizer

from .clustering import cluster_gates
from .descent import Descent


class _BoundsMeet(Exception):
    pass


def search_by_counting(
    search: Search, problem: CircuitProblem, regions: Mapping[int, list[int]], observations: list[int]
) -> bool:
    """Whether every smallest diagnosis among the regions' leaders is found. `observations` become those it needed."""
    exchanges = Exchanges(problem.network, problem.observed_nets(), regions, search.deadline)
    if not _count(search, problem, exchanges, observations):
        return False
    for diagnosis in search.proven():
        for gates in exchanges.equivalents(frozenset(site.component for site in diagnosis)):
            if search.has_enough:
                return False
            search.record(frozenset(map(Site, gates)))
    return True


def _count(search: Search, problem: CircuitProblem, exchanges: Exchanges, observations: list[int]) -> bool:
    """Whether every smallest diagnosis is found, but for those that an exchange gives."""
    regions = exchanges.regions
    observations[:] = _varied_observations(problem, len(regions), search.deadline)
    vectors = [problem.failing_vectors[observation] for observation in observations]
    merges = cluster_gates(problem.network, regions, vectors, search.deadline)

    def by_counting(encoding: Encoding) -> Optimiser:
        for gates in exchanges.needless():
            block(encoding, frozenset(map(Site, gates)))
        faults = [-encoding.health.literal(Site(leader)) for leader in regions]
        optimiser = CountingOptimiser(Totalizer(encoding.formula, faults, merges), int(search.lower_bound))
        optimiser.meanwhile = partial(meanwhile, Descent(search, problem, encoding, optimiser, regions))
        return optimiser

    def meanwhile(descent: Descent, bound: int) -> None:
        search.bound_below(min(bound, search.ceiling))
        # Against a reference, each of the descent's large candidates would need a proof for all inputs.
        if not problem.is_exhaustive:
            descent.take_turn()
        if search.has_enough:
            raise _BoundsMeet

    with suppress(_BoundsMeet):
        return enumerate_diagnoses(search, regions, observations, optimiser=by_counting)
    return False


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
