"""Gates that can be exchanged for one another, because their flips pass through parities.

To flip a net that only parities read is to flip each of those instead. The effect of a gate is thus a vector over
GF(2), and what a set of faulty gates can do depends only on the span of their effects. Of all the bases of a span,
a search need try only the one nearest to the outputs. The others follow from it with no solver.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir.network import Network

from .parities import parities

# Nets that are flipped together.
_Effect = frozenset[int]
Gates = frozenset[int]


class Exchanges:
    """Among the leaders of `regions`, while all other gates are healthy.

    In its own `regions`, those of leaders with equal effects are united.
    """

    def __init__(
        self, network: Network, observed: Collection[int], regions: Mapping[int, list[int]], deadline: Deadline
    ) -> None:
        self._deadline = deadline
        # A component with several nodes has another effect at each.
        self._effects = {} if network.has_shared_components else _effects(network, observed, regions, deadline)
        self._gates_by_effect: dict[_Effect, list[int]] = defaultdict(list)
        for gate, effect in self._effects.items():
            self._gates_by_effect[effect].append(gate)
        self.regions = {leader: list(gates) for leader, gates in regions.items()}
        for first, *twins in self._gates_by_effect.values():
            self.regions[first] += (gate for twin in twins for gate in self.regions.pop(twin))

    def needless(self) -> Iterator[list[int]]:
        """Small sets of its leaders in which one could be exchanged for a gate nearer to the outputs."""
        groups = [group for group in _overlapping(self._gates_by_effect) if len(group) > 2]
        members = sum(map(len, groups))
        for group in groups:
            most_sets = tuning.SETS_TO_EXCHANGE * len(group) // members
            for places in _sums_of_an_earlier_one(group, most_sets, self._deadline):
                yield [self._gates_by_effect[group[place]][0] for place in places]

    def equivalents(self, gates: Gates) -> Iterator[Gates]:
        """All other sets that can do just what these gates can, of which none may be superfluous."""
        if not gates <= self._effects.keys():
            return
        in_span = list(self._as_sums(gates, self._effects))
        seen, pending = {gates}, [gates]
        for basis in pending:
            self._deadline.check()
            for new, terms in self._as_sums(basis, in_span).items():
                for old in sorted(terms):
                    if (other := basis - {old} | {new}) not in seen:
                        seen.add(other)
                        pending.append(other)
                        yield other

    def _as_sums(self, basis: Gates, gates: Collection[int]) -> dict[int, Gates]:
        """For those of `gates` that have one, the part of the `basis` whose effects add up to their own."""
        rows: dict[int, tuple[_Effect, Gates]] = {}

        def eliminated(effect: _Effect, terms: Gates) -> tuple[_Effect, Gates]:
            while effect and (row := rows.get(max(effect))):
                effect, terms = effect ^ row[0], terms ^ row[1]
            return effect, terms

        for gate in basis:
            rest, terms = eliminated(self._effects[gate], frozenset([gate]))
            rows[max(rest, default=0)] = rest, terms
        remainders = {gate: eliminated(self._effects[gate], frozenset()) for gate in gates}
        return {gate: terms for gate, (rest, terms) in remainders.items() if not rest}


def _effects(
    network: Network, observed: Collection[int], gates: Collection[int], deadline: Deadline
) -> dict[int, _Effect]:
    """From the outputs backwards. A net that is observed, or read by anything but a parity, stands for itself."""
    nets = {node.net: node.component for node in network.nodes if node.component in gates}
    operands = parities(network, nets, deadline)
    effects: dict[int, _Effect] = defaultdict(frozenset)
    opaque = set(observed)
    for node in reversed(network.nodes):
        if node.net in opaque or len(effects[node.net]) > tuning.NETS_IN_AN_EFFECT:
            effects[node.net] = frozenset([node.net])
        if effect := effects[node.net]:
            for net in operands.get(node.net, ()):
                effects[net] ^= effect
            opaque.update(() if node.net in operands else map(abs, node.operands))
    return {gate: effects[net] for net, gate in reversed(nets.items())}


def _overlapping(effects: Collection[_Effect]) -> list[list[_Effect]]:
    """The effects in groups that share no net, each in the given order."""
    parents: dict[int, int] = {}

    def root(net: int) -> int:
        while (parent := parents.get(net, net)) != net:
            parents[net] = parents.get(parent, parent)
            net = parent
        return net

    for effect in effects:
        roots = set(map(root, effect))
        parents.update(dict.fromkeys(roots, max(roots, default=0)))
    groups = defaultdict(list)
    for effect in effects:
        groups[root(max(effect, default=0))].append(effect)
    return list(groups.values())


def _sums_of_an_earlier_one(effects: list[_Effect], most_sets: int, deadline: Deadline) -> Iterator[tuple[int, ...]]:
    """Minimal sets of places whose effects add up to one that comes before them all, by size."""
    places = {effect: place for place, effect in enumerate(effects)}
    sums: dict[tuple[int, ...], _Effect] = {(place,): effect for effect, place in places.items()}
    while 0 < (count := sum(len(effects) - 1 - chosen[-1] for chosen in sums)) <= most_sets:
        most_sets -= count
        deadline.check()
        smaller, sums = sums, {}
        for chosen, total in smaller.items():
            for place in range(chosen[-1] + 1, len(effects)):
                longer, effect = (*chosen, place), total ^ effects[place]
                if places.get(effect, place) >= chosen[0]:
                    sums[longer] = effect
                elif all(part in smaller for part in combinations(longer, len(chosen))):
                    yield longer
