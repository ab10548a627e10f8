"""Concrete faults with which a circuit passes every vector, found by simulation.

One simulation flips each gate in lanes of its own, and so tells the vectors in which that mends or breaks an observed
net. A fault is judged by the vectors in which it changes its gate. The most helpful are applied in turn, depth first.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir.network import Network, Node, fan_out

from .faults import Fault, local_faults, rewired, with_faults
from .simulation import Signal, flip_each, levels, most_lanes, value_of, work_to_simulate, wrong_lanes


class _Effect(NamedTuple):
    """The vectors in which flipping a gate only mends, in which it breaks something, and in which it mends all."""

    helps: int
    harms: int
    cures: int


class Step(NamedTuple):
    """Steps with the same `effect` change the vectors alike."""

    gain: float
    fault: Fault
    is_last: bool
    effect: int


class Mender:
    """All inputs must be known. Only faults that it `allows` are proposed."""

    def __init__(
        self,
        network: Network,
        observed: Mapping[int, Signal],
        count: int,
        suspects: Collection[int],
        allows: Callable[[Fault], bool],
    ) -> None:
        self.allows = allows
        self.network = network
        self.count, self.everything = count, (1 << count) - 1
        self.inputs = [observed[net][0] for net in network.inputs]
        self.observed = {net: signal for net, signal in observed.items() if net > len(self.inputs) + 1}
        self.suspects = suspects
        self._latest: tuple[list[Fault], list[Step]] | None = None

    def search(self, fewest: int, most: int, deadline: Deadline) -> Iterator[list[Fault]]:
        """Ever smaller sets of faults, from `most` down to `fewest`. Choices that look worse get their turn later."""
        order = 0
        pending: list[tuple[int, int, list[Fault]]] = [(0, 0, [])]
        seen: set[frozenset[Fault]] = set()
        while pending and most >= fewest:
            detours, _, faults = heapq.heappop(pending)
            if len(faults) >= most or frozenset(faults) in seen:
                continue
            seen.add(frozenset(faults))
            steps = self.steps(faults, deadline)
            if last := [step.fault for step in steps if step.is_last]:
                yield (found := self._without_needless([*faults, max(last, key=lambda fault: fault.prior)], deadline))
                most = len(found) - 1
                continue
            different = {step.effect: step for step in sorted(steps, key=lambda step: step.gain)}
            for place, step in enumerate(heapq.nlargest(tuning.FAULTS_PER_STEP, different.values(), lambda s: s.gain)):
                order -= 1
                heapq.heappush(pending, (detours + place, order, [*faults, step.fault]))

    def rivals(self, faults: list[Fault], deadline: Deadline) -> list[list[Fault]]:
        """For each fault, all that could stand in its place, the likeliest first."""
        found, faults = [], list(faults)
        for place, fault in enumerate(faults):
            steps = self.steps(faults[:place] + faults[place + 1 :], deadline)
            found.append(sorted((step.fault for step in steps if step.is_last), key=lambda f: -f.prior) or [fault])
            faults[place] = found[-1][0]
        return found

    def _without_needless(self, faults: list[Fault], deadline: Deadline) -> list[Fault]:
        """Early choices may have been made up for by later ones."""
        for first, second in ((a, b) for b in range(len(faults)) for a in range(b) if len(faults) > 2):
            rest = [fault for place, fault in enumerate(faults) if place not in (first, second)]
            if last := [step.fault for step in self.steps(rest, deadline) if step.is_last]:
                return self._without_needless([*rest, max(last, key=lambda fault: fault.prior)], deadline)
        return faults

    def _wrong(self, values: Sequence[int]) -> dict[int, int]:
        return {net: values[net] & zeros | ones & ~values[net] for net, (ones, zeros) in self.observed.items()}

    def _levels(self, nodes: Sequence[Node], deadline: Deadline) -> list[int]:
        deadline.spend(tuning.WORK_PER_GATE * len(nodes))
        deadline.check()
        return levels(nodes, self.inputs, self.everything)

    def steps(self, faults: list[Fault], deadline: Deadline) -> list[Step]:
        """The further faults that do more good than harm."""
        if self._latest is None or self._latest[0] != faults:
            self._latest = list(faults), self._steps(faults, deadline)
        return self._latest[1]

    def _steps(self, faults: list[Fault], deadline: Deadline) -> list[Step]:
        nodes = with_faults(self.network.nodes, faults)
        if nodes is None:
            return []
        values = self._levels(nodes, deadline)
        wrong, failing = self._wrong(values), 0
        for vectors in wrong.values():
            failing |= vectors
        taken = {fault.component for fault in faults}
        gates = [node for node in nodes if node.component in self.suspects and node.component not in taken]
        if len(gates) * self.count > tuning.LANES:
            cone = {net for net, vectors in wrong.items() if vectors}
            for node in reversed(nodes):
                cone.update(map(abs, node.operands) if node.net in cone else ())
            gates = [node for node in gates if node.net in cone]
        if self.network.has_shared_components:
            return list(self._steps_in_every_cycle(nodes, {gate.component for gate in gates}, wrong, deadline))
        flipped = self._effects(nodes, gates, wrong, failing, deadline)
        effects = {gate: effect for gate, effect in flipped if effect.helps}

        def step(fault: Fault, effect: _Effect) -> Step:
            active = values[fault.nodes[0].net] ^ value_of(fault.nodes[0], values)
            good, bad = active & effect.helps, active & effect.harms
            gain = good.bit_count() + (good & effect.cures).bit_count() - tuning.PRICE_OF_HARM * bad.bit_count()
            is_last = not bad and good & effect.cures == failing
            return Step(gain + fault.prior - tuning.PRICE_OF_REWIRING * fault.is_rewiring, fault, is_last, good | bad)

        steps = [step(fault, effect) for gate, effect in effects.items() for fault in local_faults([gate])]
        steps += (step(f, effects[gate]) for gate, f in self._rewirings(nodes, values, effects, failing, deadline))
        deadline.spend(tuning.WORK_PER_FAULT * len(steps))
        return [each for each in steps if (each.gain > 0 or each.is_last) and self.allows(each.fault)]

    def _effects(
        self, nodes: list[Node], gates: list[Node], wrong: dict[int, int], failing: int, deadline: Deadline
    ) -> Iterator[tuple[Node, _Effect]]:
        size = max(1, most_lanes(self.network, tuning.LANES_FOR_FLIPS) // self.count)
        for group in (gates[start : start + size] for start in range(0, len(gates), size)):
            deadline.spend(work_to_simulate(len(nodes), len(group) * self.count))
            deadline.check()
            copies = ((1 << self.count * len(group)) - 1) // self.everything
            flipped = flip_each(nodes, self.inputs, self.count, [gate.net for gate in group])
            mends = breaks = left = 0
            for net, signal in self.observed.items():
                before, after = wrong[net] * copies, wrong_lanes(flipped[net], signal, copies)
                mends, breaks, left = mends | before & ~after, breaks | after & ~before, left | after
            for place, gate in enumerate(group):
                mended, broken, rest = (bits >> place * self.count & self.everything for bits in (mends, breaks, left))
                yield gate, _Effect(mended & ~broken, broken, failing & ~rest)

    def _rewirings(
        self, nodes: list[Node], values: list[int], effects: dict[Node, _Effect], failing: int, deadline: Deadline
    ) -> Iterator[tuple[Node, Fault]]:
        """For the operands that could help most, the nets that come nearest to what those should be."""
        slots, fanning_out = [], cache(partial(fan_out, nodes))
        for gate, effect in effects.items():
            for slot, operand in enumerate(gate.operands):
                others = gate._replace(inverts=False, operands=gate.operands[:slot] + gate.operands[slot + 1 :])
                matters = self.everything if gate.is_parity else value_of(others, values)
                helps, harms = effect.helps & matters, effect.harms & matters
                promise = helps.bit_count() + (helps & effect.cures).bit_count()
                slots.append((promise, harms.bit_count(), gate, slot, values[abs(operand)] ^ helps, helps | harms))
        for _, _, gate, slot, wanted, care in heapq.nlargest(tuning.SLOTS_PER_STEP, slots, lambda each: each[:2]):
            deadline.spend(tuning.WORK_PER_GATE * len(values) / 5)
            misses = [((bits ^ wanted) & care).bit_count() for bits in values]
            misses[0] = misses[1] = misses[gate.net] = self.count
            least = min(misses)
            sources = [net for net, count in enumerate(misses) if count == least]
            later: Container[int] = range(gate.net, len(values))
            if sources[-1] > gate.net and (not least or sources[0] > gate.net):
                later = fanning_out(gate.net)
            for source in [net for net in sources if net not in later][: tuning.SOURCES_PER_SLOT]:
                yield gate, rewired(gate, slot, source, len(values))

    def _steps_in_every_cycle(
        self, nodes: list[Node], components: set[int], wrong: dict[int, int], deadline: Deadline
    ) -> Iterator[Step]:
        """A fault acts in all cycles at once, so each is simulated. That of a cell is at one of its outputs."""
        copies, names = defaultdict(list), {net: name.rsplit("@", 1)[0] for name, net in self.network.nets.items()}
        for node in (node for node in nodes if node.component in components):
            copies[node.component, names[node.net]].append(node)
        before = sum(map(int.bit_count, wrong.values()))
        for fault in (fault for gate in sorted(copies) for fault in local_faults(copies[gate]) if self.allows(fault)):
            left = self._wrong(self._levels(with_faults(nodes, [fault]) or nodes, deadline))
            if (after := sum(map(int.bit_count, left.values()))) < before:
                yield Step(before - after + fault.prior, fault, not after, hash(tuple(left.values())))
