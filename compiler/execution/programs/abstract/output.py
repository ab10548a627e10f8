"""The states of the expected output that a print can lead to."""

from functools import lru_cache

from cfc.execution.programs.dead_ends import Unknowable
from cfc.ir import nodes as ir
from cfc.ir.formats import Conversion
from cfc.ir.types import Type
from cfc.observations.programs.comparisons.expectation import Expectation

from .values import UNDEFINED, Numbers, members, within


def after_printing(
    expected: Expectation, cursor: frozenset[int], node: ir.Print | ir.PrintValue | ir.PrintAnything, values: Numbers
) -> frozenset[int]:
    if isinstance(node, ir.Print):
        return frozenset(end for state in cursor for end in expected.after(state, node.text))
    if isinstance(node, ir.PrintValue):
        how = node.conversion, node.value.type
        return frozenset(end for state in cursor for end in _after_values(expected, state, *how, values))
    return frozenset(expected.after_anything(cursor))


@lru_cache(maxsize=1 << 16)
def _after_values(expected: Expectation, state: int, conversion: Conversion, type: Type, values: Numbers) -> set[int]:
    if not isinstance(values, range):
        texts = (conversion.render(type.from_bits(bits)) for bits in members(values))
        return {end for text in texts for end in expected.after(state, text)}
    spellings = expected.spellings(state, conversion, type)
    if not expected.is_exact:
        raise Unknowable
    return {end for lowest, highest, end in spellings if within(values, lowest, highest) != UNDEFINED}
