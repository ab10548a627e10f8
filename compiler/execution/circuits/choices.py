"""Whether a few faulty gates explain the vectors, by simulating every choice of their values at once."""

from collections.abc import Mapping, Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir.network import Network

from .simulation import Signal, levels, most_lanes, work_to_simulate, wrong_lanes


def unexplained(
    network: Network, observed: Mapping[int, Signal], count: int, nets: Sequence[int], deadline: Deadline
) -> int | None:
    """The vectors that no values of `nets` make pass. None if there are too many choices, or unknown inputs."""
    width, lane = count, (1 << count) - 1
    given = [observed.get(net, (0, 0)) for net in network.inputs]
    is_too_wide = count << len(nets) > most_lanes(network, tuning.LANES_FOR_ALL_CHOICES)
    if is_too_wide or any(ones | zeros != lane for ones, zeros in given):
        return None
    copies, flips = 1, dict[int, int]()
    for net in nets:
        flips = {other: bits | bits << width for other, bits in flips.items()} | {net: (1 << width) - 1 << width}
        copies, width = copies | copies << width, 2 * width
    deadline.spend(work_to_simulate(network.size, width) * tuning.SHARE_FOR_PLAIN_LEVELS)
    deadline.check()
    values, wrong = levels(network.nodes, [ones * copies for ones, _ in given], (1 << width) - 1, flips), 0
    for net in observed.keys() - network.inputs:
        wrong |= wrong_lanes(values[net], observed[net], copies)
    while width > count:
        width //= 2
        wrong &= wrong >> width
    return wrong
