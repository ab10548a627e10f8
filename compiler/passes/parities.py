"""The nodes of a circuit that compute a parity, whether they are one gate or built of several."""

from collections.abc import Container, Iterator, Mapping
from itertools import islice, product
from typing import NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir.network import Network, Node

# Truth tables of two nets.
_FIRST, _SECOND, _ALWAYS = 0b1010, 0b1100, 0b1111
_PARITIES = (_FIRST ^ _SECOND, _FIRST ^ _SECOND ^ _ALWAYS)


class _Cut(NamedTuple):
    """A net as a function of one or two earlier ones, in ascending order."""

    leaves: tuple[int, ...]
    table: int

    def table_over(self, leaves: tuple[int, ...]) -> int:
        if self.leaves[0] == leaves[0]:
            return self.table
        return (_SECOND if self.table & 0b10 else 0) | (_SECOND ^ _ALWAYS if self.table & 0b01 else 0)


def parities(network: Network, unreliable: Container[int], deadline: Deadline) -> dict[int, tuple[int, ...]]:
    """For each such net, those whose parity it is, perhaps inverted. No `unreliable` net lies between them."""
    found: dict[int, tuple[int, ...]] = {}
    cuts: dict[int, list[_Cut]] = {}
    for node in network.nodes:
        deadline.check()
        own = list(islice(_cuts(node, cuts), tuning.CUTS_PER_GATE)) if len(node.operands) <= 2 else []
        if node.is_parity or len(node.operands) == 1:
            found[node.net] = tuple(map(abs, node.operands))
        elif leaves := next((cut.leaves for cut in own if cut.table in _PARITIES), None):
            found[node.net] = leaves
        if node.net not in unreliable:
            cuts[node.net] = own
    return found


def _cuts(node: Node, known: Mapping[int, list[_Cut]]) -> Iterator[_Cut]:
    choices = ([_Cut((net,), _FIRST), *known.get(net, ())] for net in map(abs, node.operands))
    for chosen in product(*choices):
        leaves = tuple(sorted({leaf for cut in chosen for leaf in cut.leaves}))
        if len(leaves) <= 2:
            table = 0 if node.is_parity else _ALWAYS
            for operand, cut in zip(node.operands, chosen, strict=True):
                bits = cut.table_over(leaves) ^ (_ALWAYS if operand < 0 else 0)
                table = table ^ bits if node.is_parity else table & bits
            yield _Cut(leaves, table ^ _ALWAYS if node.inverts else table)
