"""Simulating a circuit on all vectors at once: bit n of each Python integer belongs to vector n."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir.network import TRUE_NET, Network, Node
from cfc.observations.circuits.vectors import Vector

# The vectors in which a net is 1, and those in which it is 0. In the rest it is unknown.
Signal = tuple[int, int]


_DIGITS = bytes.maketrans(b"\0\1", b"01")


class Verdict(NamedTuple):
    """The vectors that surely fail, and those that may, depending on their unknown inputs."""

    failing: int
    undecided: int


def signals(network: Network, vectors: Sequence[Vector]) -> dict[int, Signal]:
    names = list(vectors[0].values) if vectors else []
    if names and all(list(vector.values) == names for vector in vectors):
        # Whole columns at once.
        columns = zip(*(vector.values.values() for vector in reversed(vectors)), strict=True)
        ones, everything = (int(bytes(column).translate(_DIGITS), 2) for column in columns), (1 << len(vectors)) - 1
        return {network.nets[name]: (bits, everything ^ bits) for name, bits in zip(names, ones, strict=True)}
    found: dict[str, list[int]] = {}
    for index, vector in enumerate(vectors):
        bit = 1 << index
        for name, value in vector.values.items():
            found.setdefault(name, [0, 0])[not value] |= bit
    return {network.nets[name]: (ones, zeros) for name, (ones, zeros) in found.items()}


def evaluate(node: Node, values: Sequence[Signal], everything: int) -> Signal:
    ones, zeros = (0, everything) if node.is_parity else (everything, 0)
    for operand in node.operands:
        high, low = values[operand] if operand > 0 else values[-operand][::-1]
        if node.is_parity:
            ones, zeros = ones & low | zeros & high, ones & high | zeros & low
        else:
            ones, zeros = ones & high, zeros | low
    return (zeros, ones) if node.inverts else (ones, zeros)


class Signals(Protocol):
    def __getitem__(self, net: int, /) -> Signal: ...


class Known:
    """Signals with no unknown value, each made only when it is asked for."""

    def __init__(self, ones: list[int]) -> None:
        self.ones = ones

    def __getitem__(self, net: int) -> Signal:
        return self.ones[net], self.ones[net] ^ self.ones[TRUE_NET]


def simulate(
    network: Network, observed: Mapping[int, Signal], count: int, nodes: Sequence[Node] | None = None
) -> Signals:
    """Every net's signal. `nodes` stand in for the network's own."""
    everything = (1 << count) - 1
    nodes = network.nodes if nodes is None else nodes
    inputs = [observed.get(net, (0, 0)) for net in network.inputs]
    if all(ones | zeros == everything for ones, zeros in inputs):
        return Known(levels(nodes, [ones for ones, _ in inputs], everything))
    values = [(0, 0), (everything, 0), *inputs, *[(0, 0)] * len(nodes)]
    for node in nodes:
        values[node.net] = evaluate(node, values, everything)
    return values


def levels(nodes: Sequence[Node], inputs: Sequence[int], everything: int, flips: Mapping[int, int] = {}) -> list[int]:
    """Every net's ones, when all inputs are known. `flips` inverts some nets in some vectors."""
    values = [0, everything, *inputs, *[0] * len(nodes)]
    for net, is_parity, inverts, operands, _ in nodes:
        if is_parity:
            value = everything if inverts else 0
            for operand in operands:
                value ^= values[operand] if operand > 0 else values[-operand] ^ everything
        elif len(operands) == 2 and operands[0] * operands[1] > 0:
            # Most gates, and without the negative numbers that are slow for Python.
            a, b = operands
            value = values[a] & values[b] if a > 0 else values[-a] | values[-b]
            if inverts == (a > 0):
                value ^= everything
        else:
            value = everything
            for operand in operands:
                value &= values[operand] if operand > 0 else ~values[-operand]
            if inverts:
                value ^= everything
        values[net] = value ^ flips[net] if net in flips else value
    return values


def value_of(node: Node, values: Sequence[int]) -> int:
    """What `levels` would give one node."""
    everything = values[TRUE_NET]
    value = 0 if node.is_parity else everything
    for operand in node.operands:
        bits = values[operand] if operand > 0 else values[-operand] ^ everything
        value = value ^ bits if node.is_parity else value & bits
    return value ^ everything if node.inverts else value


def flip_each(nodes: Sequence[Node], inputs: Sequence[int], count: int, nets: Sequence[int]) -> list[int]:
    """The `levels` in one copy of the vectors for each of `nets`, where that one is inverted."""
    # -1 has all bits set and takes no room, so with one vector only the nets that a flip changes are wide.
    lane, everything = (1 << count) - 1, -1 if count == 1 else (1 << count * len(nets)) - 1
    copies, flips = everything // lane, {net: lane << place * count for place, net in enumerate(nets)}
    return levels(nodes, [bits * copies for bits in inputs], everything, flips)


def most_lanes(network: Network, wanted: int) -> int:
    return min(wanted, tuning.BITS_IN_A_SIMULATION // network.size)


def work_to_simulate(gates: int, lanes: int) -> float:
    return tuning.WORK_PER_GATE * gates * (1 + lanes / tuning.LANES_THAT_DOUBLE_THE_WORK)


def wrong_lanes(bits: int, wanted: Signal, copies: int) -> int:
    """Where a net differs from its known values. `copies` has a one at the start of each copy of the vectors."""
    ones, zeros = wanted
    return (bits ^ ones * copies) & (ones | zeros) * copies


def judge(values: Signals, observed: Mapping[int, Signal]) -> Verdict:
    failing = undecided = 0
    for net, (ones, zeros) in observed.items():
        high, low = values[net]
        failing |= ones & low | zeros & high
        undecided |= (ones | zeros) & ~(high | low)
    return Verdict(failing, undecided & ~failing)


def mismatches(values: Signals, observed: Mapping[int, Signal]) -> dict[int, int]:
    """The observed nets that are wrong in some vectors, each with those vectors."""
    return {net: vectors for net, signal in observed.items() if (vectors := judge(values, {net: signal}).failing)}


def observabilities(network: Network, vectors: Sequence[Vector], nets: Sequence[int], deadline: Deadline) -> list[int]:
    """For each of `nets`, a bit for each observed net and vector, set if a flip shows there. Unknown inputs are 0."""
    count, observed = len(vectors), signals(network, vectors)
    inputs = [observed.get(net, (0, 0))[0] for net in network.inputs]
    plain, lane = levels(network.nodes, inputs, (1 << count) - 1), (1 << count) - 1
    watched = sorted(observed.keys() - set(network.inputs))
    size = max(1, most_lanes(network, count * len(nets)) // count)
    seen: list[int] = []
    for start in range(0, len(nets), size):
        deadline.check()
        batch = nets[start : start + size]
        flipped, copies = flip_each(network.nodes, inputs, count, batch), ((1 << count * len(batch)) - 1) // lane
        changes = [0] * min(len(watched), tuning.NETS_TOLD_APART)
        for index, net in enumerate(watched):
            changes[index % len(changes)] |= (flipped[net] ^ plain[net] * copies) & lane * copies
        rows = [f"{bits:0{count * len(batch)}b}" for bits in reversed(changes)]
        for end in range(count * len(batch), 0, -count):
            seen.append(int("0" + "".join(row[end - count : end] for row in rows), 2))
    return seen
