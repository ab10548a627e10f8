"""Loops that only copy or fill memory, as those of `memcpy` and `memset` do.

After one turn has gone well, many more are made at once. Steps and turns are counted as if each had been made.
"""

from typing import NamedTuple

from cfc.ir import nodes as ir
from cfc.ir.types import U64


class Sweep(NamedTuple):
    """Up to `limit`, each turn stores `size` bytes at `counter` in `target`: those of `source`, or the same ones."""

    counter: ir.Var
    limit: ir.Var
    size: int
    target: ir.Var
    source: ir.Var | None


def sweep_of(loop: ir.Loop) -> Sweep | None:
    match loop.header:
        case [ir.If(ir.Apply(_, "not", (ir.Apply(_, "lt", compared),)), [ir.Leave()], [])]:
            counter, limit = compared
        case _:
            return None
    if not (isinstance(counter, ir.Var) and isinstance(limit, ir.Var) and counter.type is U64):
        return None
    match loop.body:
        case [ir.Store(address, value), ir.Assign(stepped, ir.Apply(_, "add", (before, ir.Const(_, step))))] if (
            stepped is counter is before and step == value.type.size
        ):
            target = _base(address, counter)
            copied = value.address if isinstance(value, ir.Load) and not value.or_zero and step == 1 else None
            source = _base(copied, counter) if copied else None
            if target and (source or _stays_the_same(value, counter)):
                return Sweep(counter, limit, value.type.size, target, source)
    return None


def _base(address: ir.Expression, counter: ir.Var) -> ir.Var | None:
    match address:
        case ir.Apply(_, "offset", (ir.Var() as base, offset, ir.Const(_, 1))) if offset is counter:
            return base
    return None


def _stays_the_same(value: ir.Expression, counter: ir.Var) -> bool:
    parts = (value, *ir.subexpressions(value))
    return all(isinstance(part, ir.Const | ir.Var | ir.Apply) and part is not counter for part in parts)
