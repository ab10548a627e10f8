"""Which expressions have effects, as far as syntax tells."""

from collections.abc import Callable

from pycparser import c_ast

from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import called_name, descendants, written_by

from .context import Callee


class Effects:
    """A function is pure if it writes only its own variables and calls only pure functions."""

    def __init__(self, callee: Callable[[str], Callee | None], pure_builtins: set[str], impure: set[str]) -> None:
        """`impure` are the library's functions whose effects do not show in their text."""
        self.impure = impure
        self.callee = callee
        self.pure_builtins = pure_builtins
        self.known: dict[Callee, bool] = {}

    def in_expression(self, root: Node) -> bool:
        return any(
            written_by(node) is not None or (isinstance(node, c_ast.FuncCall) and not self._calls_pure(node))
            for node in descendants(root)
        )

    def _calls_pure(self, call: Node) -> bool:
        name = called_name(call)
        callee = self.callee(name)
        if callee is None:
            return name in self.pure_builtins
        if callee not in self.known:
            self.known[callee] = self._is_pure(callee, set())
        return self.known[callee]

    def _is_pure(self, function: Callee, visited: set[Callee]) -> bool:
        if function.is_library and function.name in self.impure:
            return False
        if function in visited:
            return True
        visited.add(function)
        nodes = list(descendants(function.definition))
        own = {node.name for node in nodes if isinstance(node, c_ast.Decl) and not node.storage}
        arrays = {
            node.name
            for node in descendants(function.definition.body)
            if isinstance(node, c_ast.Decl) and isinstance(node.type, c_ast.ArrayDecl) and not node.storage
        }
        for node in nodes:
            if isinstance(node, c_ast.FuncCall):
                callee = self.callee(called_name(node))
                if not (self._is_pure(callee, visited) if callee else called_name(node) in self.pure_builtins):
                    return False
            elif (target := written_by(node)) is not None:
                root, names = (target.name, arrays) if isinstance(target, c_ast.ArrayRef) else (target, own)
                if not (isinstance(root, c_ast.ID) and root.name in names):
                    return False
        return True
