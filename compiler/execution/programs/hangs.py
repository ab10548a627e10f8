"""The part of the state that decides whether a loop goes on. If that part repeats, the loop never ends.

Counters and sums that steer nothing are left out, so a loop that only adds to one is still proven to hang.
"""

from typing import NamedTuple

from cfc.ir import nodes as ir
from cfc.ir.calls import CallGraph


class Look(NamedTuple):
    """In iteration n, if `n & mask == bits`, the state is compared with that at the last multiple of `WINDOW`."""

    mask: int
    bits: int


WINDOW = 32
# Two iterations in 128 soon find a loop that stands still, and 32 in 2,048 one that goes round.
EARLY, LATE = Look(126, 64), Look(2016, 2016)


class Deciding(NamedTuple):
    """The variables that matter and that a loop changes, whether the same holds of memory, and when to compare them."""

    variables: list[ir.Var]
    includes_memory: bool
    looks: tuple[Look, ...]


def deciding_state(loop: ir.Loop, function: ir.Function, calls: CallGraph) -> Deciding:
    body = loop.header + loop.body
    executed = calls.executed_by(body)
    analysis = _Slice(calls.program)
    bodies = [(name, calls.program.functions[name].body) for name in sorted(calls.reachable(calls.called(body)))]
    known = -1
    while known < (known := len(analysis.needed)):
        for name, instructions in (("", body), *bodies):
            analysis.matters(instructions, name)
    own = {*function.parameters, *function.variables}
    changed = [node.target for node in executed if isinstance(node, ir.Assign | ir.Call | ir.Allocate) and node.target]
    variables = [var for var in dict.fromkeys(changed) if var in analysis.needed and (var.is_global or var in own)]
    writes = any(isinstance(node, ir.Store | ir.Fill | ir.Allocate | ir.Release) for node in executed)
    left_out = (operand for node in executed for operand in ir.operands(node) if operand not in analysis.visited)
    # A loop that may crash gets the time to do so first, since that is what its user sees.
    looks = (LATE,) if writes or any(map(_may_crash, left_out)) else (EARLY, LATE)
    return Deciding(variables, writes and _MEMORY in analysis.needed, looks)


def _may_crash(node: ir.Expression) -> bool:
    if isinstance(node, ir.Apply) and node.operation in ("div", "rem") and node.type.is_integer:
        divisor = node.operands[1]
        if not isinstance(divisor, ir.Const) or divisor.value <= 0:
            return True
    is_checked = isinstance(node, ir.Load | ir.Extent) or (isinstance(node, ir.Bounded) and node.fatal)
    return is_checked or any(map(_may_crash, ir.operands(node)))


_MEMORY = object()


class _Slice:
    """`needed` holds variables, the names of functions whose result matters, and perhaps memory."""

    def __init__(self, program: ir.Program) -> None:
        self.program = program
        self.needed: set[object] = set()
        self.visited: set[ir.Expression] = set()

    def need(self, *expressions: ir.Expression) -> None:
        fresh = [whole for whole in expressions if whole not in self.visited]
        self.visited.update(fresh)
        for node in (part for whole in fresh for part in (whole, *ir.subexpressions(whole))):
            if isinstance(node, ir.Var | ir.Load | ir.Extent):
                self.needed.add(node if isinstance(node, ir.Var) else _MEMORY)

    def matters(self, body: ir.Body, function: str) -> bool:
        results = [self._instruction(node, function) for node in body]
        return any(results)

    def _instruction(self, node: ir.Instruction, function: str) -> bool:
        match node:
            case ir.Relax():
                return self.matters(node.healthy, function)
            case ir.If() | ir.Block() | ir.Loop():
                matters = self.matters([inner for body in ir.bodies(node) for inner in body], function)
            case ir.Assign() | ir.Allocate():
                matters = node.target in self.needed
            case ir.Store() | ir.Fill():
                matters = _MEMORY in self.needed
            case ir.Check():
                matters = node.fatal
            case ir.Call():
                pairs = zip(self.program.functions[node.function].parameters, node.arguments, strict=True)
                self.need(*(argument for parameter, argument in pairs if parameter in self.needed))
                self.needed.update([node.function] * (node.target in self.needed))
                return True
            case ir.Return():
                self.need(*(ir.operands(node) if function in self.needed else ()))
                return True
            case _:
                return isinstance(node, ir.Leave | ir.Exit)
        if matters:
            self.need(*ir.operands(node))
        return matters
