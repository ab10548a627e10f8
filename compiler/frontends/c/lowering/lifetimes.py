"""Local objects: each begins when its block is entered, and ends when that is left in any way."""

from collections.abc import Iterator
from contextlib import contextmanager

from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.rewriting import rewritten_body
from cfc.ir.types import U1

from .context import Context, Lifetime


@contextmanager
def local_object(
    cx: Context, address: ir.Var, *, has_fixed_size: bool, ends_with_block: bool = True
) -> Iterator[ir.Storage]:
    """What is emitted within allocates it, with the storage that this gives."""
    block = cx.frame.block if ends_with_block else None
    with cx.capture((block or cx.frame).prologue if has_fixed_size else cx.body):
        yield ir.Storage.BLOCK if block else ir.Storage.STACK
    if block:
        block.addresses.append(address)
        ending: ir.Body = [ir.Release(address, ir.Storage.BLOCK), ir.Assign(address, build.NULL)]
        block.epilogue += ending if has_fixed_size else [ir.If(build.nonzero(address), ending, [])]


@contextmanager
def inner_block(cx: Context, is_reentered: ir.Expression) -> Iterator[None]:
    """A jump within the block leaves it and comes back, while it `is_reentered`. Its objects outlive that."""
    frame, outer, block = cx.frame, cx.frame.block, Lifetime()
    frame.block, in_scope = block, (frame.locals, frame.variable_arrays)
    try:
        with cx.capture() as body:
            yield
    finally:
        frame.block, (frame.locals, frame.variable_arrays) = outer, in_scope
    if not block.epilogue:
        cx.body += body
        return
    frame.prologue += [ir.Assign(address, build.NULL) for address in block.addresses]
    prologue, epilogue = block.prologue, block.epilogue
    if is_reentered is not build.FALSE:
        is_open = cx.variable(U1)
        frame.prologue.append(ir.Assign(is_open, build.FALSE))
        prologue = [ir.If(is_open, [], [*prologue, ir.Assign(is_open, build.TRUE)])]
        epilogue = [ir.If(is_reentered, [], [*epilogue, ir.Assign(is_open, build.FALSE)])]
    cx.body += prologue + _with_epilogue(cx, body, epilogue)


def _with_epilogue(cx: Context, body: ir.Body, epilogue: ir.Body) -> ir.Body:
    """It runs at the end of the body, and before each jump out of it."""
    inner = {node.label for node in ir.walk(body) if isinstance(node, ir.Block | ir.Loop)}

    def rule(node: ir.Instruction) -> ir.Body:
        if isinstance(node, ir.Return) and node.value:
            with cx.capture() as held, cx.changed(span=node.span):
                result = cx.hold(node.value)
            return [*held, *epilogue, ir.Return(result, span=node.span)]
        is_exit = isinstance(node, ir.Return) or (isinstance(node, ir.Leave) and node.label not in inner)
        return [*epilogue, node] if is_exit else [node]

    return rewritten_body(body, rule) + epilogue
