"""The room that calls take on the stack, laid out as gcc does at -O0, and the failure when there is none left.

One global counts the bytes. Only what can fill the stack is counted: recursion, large frames and sizes that vary. A
faulty size moves its object off the stack.
"""

from collections.abc import Iterable

from cfc import tuning
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.calls import CallGraph
from cfc.ir.components import Component
from cfc.ir.rewriting import rewritten_body
from cfc.ir.types import I64

from .context import Context, Frame, Local

# A return address and a saved register. A frame is a multiple of this, too.
_LINKAGE = 16
_THE_STACK = f"the stack, which has {tuning.STACK >> 20} MB"


def reserve(cx: Context, size: int, name: str, sized_by: Component | None = None) -> None:
    frame = cx.frame
    frame.locals += (Local(size, name, cx.span, sized_by),)
    frame.fullest = max(frame.fullest, frame.locals, key=_total)


def reserve_dynamic(cx: Context, size: ir.Expression, name: str, sized_by: Component | None, *, is_kept: bool) -> None:
    """Room that `is_kept`, as that of `alloca` is, is given back only when the function returns."""
    if cx.frame.function.is_library:
        return
    frame, used = cx.frame, _used(cx)
    frame.has_dynamic_size = True
    taking = _taking(cx, size, f"{name} does not fit on {_THE_STACK}", sized_by)
    if not is_kept:
        taken = cx.variable(I64)
        frame.prologue.append(ir.Assign(taken, build.zero(I64)))
        giving_back = [ir.Assign(used, build.apply("sub", used, taken)), ir.Assign(taken, build.zero(I64))]
        taking = [*giving_back, ir.Assign(taken, size), *taking]
        if frame.block:
            frame.block.epilogue += giving_back
    cx.body += _unless_faulty(taking, sized_by)


def count_frames(cx: Context, frames: Iterable[Frame]) -> None:
    """Have each function that can help to fill the stack take its frame, and give it back when it returns."""
    frames = [frame for frame in frames if not frame.function.is_library]
    recursive = CallGraph(cx.program).recursive
    may_grow = any(frame.has_dynamic_size or frame.function.name in recursive for frame in frames)
    if not may_grow and sum(map(_size, frames)) <= tuning.STACK:
        return
    for frame in frames:
        if frame.has_dynamic_size or frame.function.name in recursive or _size(frame) >= tuning.LARGE_FRAME:
            with cx.changed(frame=frame, span=None):
                _count_frame(cx, frame)


def _count_frame(cx: Context, frame: Frame) -> None:
    function, size, before = frame.function, _size(frame), cx.variable(I64)
    entry: ir.Body = [ir.Assign(before, _used(cx))]
    if size < tuning.LARGE_FRAME:
        entry += _taking(cx, ir.Const(I64, size), f"with this call of {function.name}, the calls fill {_THE_STACK}")
    else:
        largest = max(frame.fullest, key=lambda local: local.size)
        message = f"{largest.name} takes {largest.size:,} bytes, and does not fit on {_THE_STACK}"
        with cx.changed(span=largest.span):
            taking = _taking(cx, ir.Const(I64, min(size, I64.highest >> 1)), message, largest.sized_by)
        entry += _unless_faulty(taking, largest.sized_by)
    leaving = ir.Assign(_used(cx), before)
    body = rewritten_body(function.body, lambda node: [leaving, node] if isinstance(node, ir.Return) else [node])
    function.body = [*entry, *body, leaving]


def _total(locals: Iterable[Local]) -> int:
    return sum(local.size for local in locals)


def _size(frame: Frame) -> int:
    return _LINKAGE + -(-_total(frame.fullest) // _LINKAGE) * _LINKAGE


def _used(cx: Context) -> ir.Var:
    return cx.global_variable(I64, "stack")


def _taking(cx: Context, size: ir.Expression, message: str, sized_by: Component | None = None) -> ir.Body:
    used = _used(cx)
    fits = build.apply("le", used, ir.Const(I64, tuning.STACK))
    check = ir.Check(fits, "stack-overflow", message, component=sized_by, span=cx.span)
    return [ir.Assign(used, build.apply("add", used, size)), check]


def _unless_faulty(body: ir.Body, component: Component | None) -> ir.Body:
    return [ir.Relax(component, body, [])] if component else body
