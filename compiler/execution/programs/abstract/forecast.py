"""Whether a run that goes on and on can still pass.

It is followed exactly for a while, and then on sets of values. A loop that has missed its end mostly has a counter that
is past the expected number by then, and only grows. Such a counter is taken never to overflow.
"""

from collections import defaultdict
from contextlib import suppress

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.ir import nodes as ir
from cfc.observations.programs.tests import Test

from .interpreter import Interpreter, Precision, States
from .operations import arithmetic
from .state import State
from .values import Values, within


def cannot_pass(program: ir.Program, test: Test, deadline: Deadline) -> bool:
    with suppress(OutOfTime):
        return _Forecast(program, test, deadline.allowing(tuning.WORK_FOR_A_FORECAST)).conflict(()) is not None
    return False


class _Forecast(Interpreter):
    def __init__(self, program: ir.Program, test: Test, deadline: Deadline) -> None:
        super().__init__(program, test, defaultdict(int), Precision(0, follows_text=False), deadline)
        self.exact = deadline.allowing(tuning.WORK_FOR_AN_EXACT_START)

    def _unroll(self, node: ir.Loop, states: States) -> States:
        while states and self.exact.work_left:
            self.effort += 1
            states = self._body(node.header + node.body, states)
        return states

    def _apply(self, node: ir.Apply, state: State) -> Values:
        type, amount = node.type, node.operands[-1]
        is_small = isinstance(amount, ir.Const) and abs(amount.value) <= tuning.LARGEST_STEP_OF_A_COUNTER
        if node.operation in ("add", "sub") and is_small and type.is_integer and type.is_signed and type.bits >= 32:
            counts, step = (self.evaluate(operand, state) for operand in node.operands)
            if isinstance(counts, range) and isinstance(step, int):
                return within(arithmetic(node.operation, counts, step), type.lowest, type.highest)
        return super()._apply(node, state)
