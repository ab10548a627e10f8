"""A binary tree over gates in which those that can stand in for one another are close.

Two gates are akin if a flip of either shows at the same outputs in the same vectors, most of all if a wire joins them.
Clusters are merged greedily, by the share of their kinship that lies between them.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from cfc.deadline import Deadline
from cfc.execution.circuits.simulation import observabilities
from cfc.ir.network import Network
from cfc.observations.circuits.vectors import Vector
from cfc.runners import tuning

Kinship = list[dict[int, float]]


def cluster_gates(
    network: Network, regions: Mapping[int, list[int]], vectors: Sequence[Vector], deadline: Deadline
) -> list[tuple[int, int]]:
    """The merges of a `Totalizer` whose leaves are the keys of `regions`, in their order."""
    return _agglomerate(_kinship(network, regions, vectors, deadline), deadline)


def _kinship(
    network: Network, regions: Mapping[int, list[int]], vectors: Sequence[Vector], deadline: Deadline
) -> Kinship:
    nets = {node.component: node.net for node in network.nodes}
    leaves = {nets[leader]: leaf for leaf, leader in enumerate(regions)}
    owners = {nets[gate]: leaf for leaf, gates in enumerate(regions.values()) for gate in gates}
    readers: dict[int, set[int]] = defaultdict(set)
    for node in reversed(network.nodes):
        for operand in map(abs, node.operands):
            readers[operand] |= {owners[node.net]} if node.net in owners else readers[node.net]
    effects = observabilities(network, vectors, list(leaves), deadline)
    kinship: Kinship = [defaultdict(float) for _ in leaves]
    for net, leaf in leaves.items():
        sinks = sorted(readers[net]) if len(readers[net]) <= tuning.MOST_READERS else []
        siblings = combinations(sinks, 2) if len(sinks) <= tuning.MOST_SIBLINGS else ()
        for a, b in (*((leaf, sink) for sink in sinks), *siblings):
            likeness = _likeness(effects[a], effects[b])
            kinship[a][b] = kinship[b][a] = kinship[a][b] + (tuning.BARE_WIRE + likeness) / len(sinks)
    for likeness, a, b in _most_alike(effects, deadline):
        kinship[a][b] = kinship[b][a] = kinship[a][b] + tuning.WITHOUT_A_WIRE * likeness**tuning.PICKINESS
    return kinship


def _likeness(one: int, other: int) -> float:
    return (one & other).bit_count() / (1 + (one | other).bit_count())


def _most_alike(effects: list[int], deadline: Deadline) -> Iterator[tuple[float, int, int]]:
    """For each leaf a few others, from those whose effects are near its own as numbers."""
    order = sorted((leaf for leaf, effect in enumerate(effects) if effect), key=effects.__getitem__)
    reach = tuning.PAIRS_TO_COMPARE // (1 + 2 * len(order))
    for place, a in enumerate(order):
        deadline.check()
        near = ((_likeness(effects[a], effects[b]), a, b) for b in order[max(0, place - reach) : place + reach + 1])
        yield from heapq.nlargest(tuning.ALIKE_GATES, (pair for pair in near if pair[2] != a))


def _agglomerate(kinship: Kinship, deadline: Deadline) -> list[tuple[int, int]]:
    """Clusters with nothing between them are merged last, smallest first."""
    masses = [sum(kin.values()) + 0.1 for kin in kinship]
    unmerged = set(range(len(kinship)))
    merges: list[tuple[int, int]] = []

    def merge(a: int, b: int) -> int:
        merges.append((a, b))
        masses.append(masses[a] + masses[b])
        unmerged.difference_update((a, b))
        unmerged.add(len(masses) - 1)
        return len(masses) - 1

    pairs = [(-amount / (masses[a] * masses[b]), a, b) for a, kin in enumerate(kinship) for b, amount in kin.items()]
    heapq.heapify(pairs)
    while pairs:
        _, a, b = heapq.heappop(pairs)
        if a in unmerged and b in unmerged:
            deadline.check()
            cluster = merge(a, b)
            kinship.append({})
            for other in sorted((kinship[a].keys() | kinship[b].keys()) & unmerged):
                amount = kinship[a].get(other, 0) + kinship[b].get(other, 0)
                kinship[cluster][other] = kinship[other][cluster] = amount
                heapq.heappush(pairs, (-amount / (masses[other] * masses[cluster]), other, cluster))
    apart = sorted((masses[cluster], cluster) for cluster in unmerged)
    while len(apart) > 1:
        cluster = merge(heapq.heappop(apart)[1], heapq.heappop(apart)[1])
        heapq.heappush(apart, (masses[cluster], cluster))
    return merges
