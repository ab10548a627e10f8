"""Going on past undefined behaviour, as a program built by gcc most likely would.

An array that is overrun gets a margin, an index may leave its row, a variable that is read unset starts as zero, and
memory that is used after `free` is never freed. This pass changes the question rather than keeping its optimum: it
lets a flaw that alters no output stand, so that the wrong output can be explained.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from cfc import tuning
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.rewriting import rewritten, without_bounds
from cfc.ir.types import I64, PTR, U64

_GARBAGE = 0x55


class Flaw(NamedTuple):
    """The kind of a finding, and the name of the variable or object that it is about."""

    kind: str
    culprit: str


def tolerate(program: ir.Program, flaws: Collection[Flaw], *, with_garbage: bool = False) -> ir.Program:
    """`with_garbage` puts something else than zeros there, which shows whether the output depends on luck."""
    if not flaws:
        return program
    unset, overrun = (
        {name for kind, name in flaws if kind == wanted} for wanted in ("uninitialised-read", "out-of-bounds")
    )
    allocations = [node for node in program.instructions() if isinstance(node, ir.Allocate)]
    kept = {node.storage for node in allocations if Flaw("use-after-free", node.name) in flaws}
    with_margins = {node.target for node in allocations if node.name in overrun}
    never_unset = with_margins | {node.target for node in allocations if node.name in unset}
    filler = bytes([_GARBAGE]) * tuning.GARBAGE_BYTES * with_garbage

    def rule(node: ir.Instruction) -> ir.Body:
        node = without_bounds(node, lambda index: index.culprit in overrun)
        match node:
            case ir.Assign(value=ir.Undefined(type=type, what=what)) if what in unset:
                bits = int.from_bytes(filler[: type.size], "little")
                return [replace(node, value=ir.Const(type, type.from_bits(bits)))]
            case ir.Fill(defined=False) if node.address in never_unset:
                return []
            case ir.Check() if Flaw(node.kind, node.culprit) in flaws:
                return []
            case ir.Release() if node.storage in kept:
                return []
            case ir.Release(storage=ir.Storage.BLOCK) if node.address in with_margins:
                return [replace(node, address=build.offset(node.address, -tuning.FRONT_MARGIN))]
            case ir.Allocate():
                is_filled = node.data is None and (node.name in unset or node.name in overrun)
                node = replace(node, data=filler) if is_filled else node
                return _with_margins(node, with_garbage) if node.name in overrun else [node]
        return [node]

    return rewritten(program, rule)


def _with_margins(node: ir.Allocate, with_garbage: bool) -> ir.Body:
    """`free` needs the start of a block, and a literal has its text there, so those get none in front."""
    has_front = node.storage not in (ir.Storage.HEAP, ir.Storage.LITERAL)
    front, (factor, more) = tuning.FRONT_MARGIN * has_front, tuning.ENLARGED
    size = build.apply("add", build.apply("mul", node.size, ir.Const(I64, factor)), ir.Const(I64, more + front))
    body: ir.Body = [replace(node, size=size), ir.Assign(node.target, build.offset(node.target, front))]
    if with_garbage and node.storage is not ir.Storage.LITERAL:
        end, word = ir.Apply(PTR, "offset", (node.target, node.size, ir.Const(I64, 1))), _GARBAGE * (U64.highest // 255)
        places = [build.offset(end, 8 * index) for index in range(8)]
        places += [build.offset(node.target, -8 * index) for index in range(1, 9) if has_front]
        body += [ir.Store(place, ir.Const(U64, word)) for place in places]
    return body
