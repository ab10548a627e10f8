"""Which values may be undefined. Only those need a flag."""

from . import nodes as ir
from .components import Kind


class Definedness:
    """`variables` may be undefined, as may the results of `functions`."""

    def __init__(self, program: ir.Program, *, is_tracked: bool) -> None:
        self.is_tracked = is_tracked
        self.variables: set[ir.Var] = set()
        self.functions: set[str] = set()
        if not self.is_tracked or program.outputs:
            return
        for function in program.functions.values():
            if any(var.name == "sought" for var in function.variables):
                # A jump may pass over any declaration.
                self.variables.update(var for var in function.variables if var.name != "sought")
            for node in ir.walk(function.body):
                if isinstance(node, ir.Relax) and node.component.kind is Kind.INITIALISER and node.result:
                    # As in `int x = x + 1`.
                    read = (e for inner in ir.walk(node.healthy) for e in ir.subexpressions(inner))
                    self.variables.update([node.result] * (sum(e is node.result for e in read) > 1))
        known = -1
        while known < (known := len(self.variables) + len(self.functions)):
            for function in program.functions.values():
                for node in ir.walk(function.body):
                    self._propagate(program, function, node)

    def _propagate(self, program: ir.Program, function: ir.Function, node: ir.Instruction) -> None:
        if isinstance(node, ir.Assign) and self.may_be_undefined(node.value):
            self.variables.add(node.target)
        elif isinstance(node, ir.Return) and node.value and self.may_be_undefined(node.value):
            self.functions.add(function.name)
        elif isinstance(node, ir.Call):
            pairs = zip(program.functions[node.function].parameters, node.arguments, strict=True)
            self.variables.update(parameter for parameter, argument in pairs if self.may_be_undefined(argument))
            if node.target and node.function in self.functions:
                self.variables.add(node.target)

    def may_be_undefined(self, node: ir.Expression) -> bool:
        if isinstance(node, ir.Apply | ir.Select | ir.Bounded):
            return any(map(self.may_be_undefined, ir.operands(node)))
        return self.is_tracked and (isinstance(node, ir.Load | ir.Undefined) or node in self.variables)
