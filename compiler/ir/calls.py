"""Facts that follow from which function calls which."""

from collections.abc import Iterable

from . import nodes as ir


class CallGraph:
    def __init__(self, program: ir.Program) -> None:
        self.program = program
        self.callees = {name: self.called(function.body) for name, function in program.functions.items()}
        self.recursive = {name for name, callees in self.callees.items() if name in self.reachable(callees)}

    @staticmethod
    def called(body: ir.Body) -> set[str]:
        return {node.function for node in ir.walk(body) if isinstance(node, ir.Call)}

    def reachable(self, roots: Iterable[str]) -> set[str]:
        found, pending = set(), list(roots)
        while pending:
            name = pending.pop()
            if name not in found:
                found.add(name)
                pending += self.callees[name]
        return found

    def executed_by(self, body: ir.Body) -> list[ir.Instruction]:
        """The instructions of `body` and of every function that it can reach."""
        reached = (self.program.functions[name].body for name in sorted(self.reachable(self.called(body))))
        return [node for part in (body, *reached) for node in ir.walk(part)]
