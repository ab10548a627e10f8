"""Loops whose counter moves away from its bound. No state repeats in them, but only an overflow can end them."""

from cfc.ir import nodes as ir

from .runs import Event, Outline, Run

_BELOW = ("lt", "le")


def runaway(run: Run) -> Event | None:
    """The hang of an undecided run that has entered such a loop."""
    for label, loop in run.outline.loops.items():
        if run.iterations.get(label, 0) > 1 and loop.span and (counter := _receding_counter(loop, run.outline)):
            name = counter.name.partition(".")[0]
            return Event("hang", f"'{name}' moves away from the end of this loop until it overflows", loop.span)
    return None


def _healthy(body: ir.Body) -> ir.Body:
    return [inner for node in body for inner in (_healthy(node.healthy) if isinstance(node, ir.Relax) else [node])]


def _everything(body: ir.Body) -> ir.Body:
    return [each for node in _healthy(body) for each in (node, *(n for b in ir.bodies(node) for n in _everything(b)))]


def _receding_counter(loop: ir.Loop, outline: Outline) -> ir.Var | None:
    header, inside = _healthy(loop.header), _everything(loop.body)
    if len(header) != 2 or not isinstance(header[0], ir.Assign) or not isinstance(test := header[0].value, ir.Apply):
        return None
    inner = {node.label for node in inside if isinstance(node, ir.Loop | ir.Block)}
    if test.operation not in _BELOW or any(_may_leave(node, inner) for node in inside):
        return None
    called = outline.calls.executed_by([node for node in inside if isinstance(node, ir.Call)])
    if any(isinstance(node, ir.Exit) for node in called):
        return None
    writes = [node for node in (*inside, *called) if isinstance(node, ir.Assign | ir.Allocate | ir.Call)]
    lower, higher = test.operands
    for counter, bound, sign in ((lower, higher, -1), (higher, lower, 1)):
        parts = list(ir.subexpressions(ir.Assign(header[0].target, bound)))
        is_fixed = all(isinstance(part, ir.Var | ir.Const | ir.Apply) for part in parts)
        steps = [_step(node) for node in writes if node.target is counter]
        is_receding = steps and all(step * sign > 0 for step in steps) and counter.type.is_signed
        if isinstance(counter, ir.Var) and is_receding and is_fixed and not any(n.target in parts for n in writes):
            return counter
    return None


def _may_leave(node: ir.Instruction, inner: set[int]) -> bool:
    return node.label not in inner if isinstance(node, ir.Leave) else isinstance(node, ir.Return | ir.Exit)


def _step(node: ir.Assign | ir.Allocate | ir.Call) -> int:
    """The constant that is added; 0 for any other change."""
    value = node.value if isinstance(node, ir.Assign) else None
    if isinstance(value, ir.Apply) and value.operation in ("add", "sub") and value.operands[0] is node.target:
        amount = value.operands[1]
        return int(amount.value) * (1 if value.operation == "add" else -1) if isinstance(amount, ir.Const) else 0
    return 0
