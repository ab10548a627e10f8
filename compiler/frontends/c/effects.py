"""What syntax alone tells: which expressions have effects, and which variables need an address."""

from collections.abc import Callable, Iterator

from pycparser import c_ast

from .lowering.context import Callee
from .parser import Node

INCREMENTS = ("++", "--", "p++", "p--")
# The position of the format among the arguments.
SCANNERS = {"scanf": 0, "fscanf": 1}
INPUT_FUNCTIONS = {*SCANNERS, "getchar", "getc", "fgetc", "gets", "fgets", "getline", "getchar_unlocked"}
OUTPUT_FUNCTIONS = {"printf", "fprintf", "putchar", "putc", "fputc", "puts", "fputs", "putchar_unlocked"}
OUTPUT_FUNCTIONS |= {"vprintf", "vfprintf", "fwrite"}


def descendants(node: Node) -> Iterator[Node]:
    """`node` and everything below it, in source order."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(list(node))


def called_name(node: Node) -> str:
    return str(node.name.name) if isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.ID) else ""


def arguments_of(call: Node) -> list[Node]:
    return list(call.args.exprs) if call.args else []


def is_unary(node: Node, *operators: str) -> bool:
    return isinstance(node, c_ast.UnaryOp) and node.op in operators


def written_by(node: Node) -> Node:
    """The operand that an assignment or an increment changes; None for any other node."""
    if isinstance(node, c_ast.Assignment):
        return node.lvalue
    return node.expr if is_unary(node, *INCREMENTS) else None


def is_string(node: Node) -> bool:
    return isinstance(node, c_ast.Constant) and node.type == "string"


def addressed_names(root: Node, defined_functions: set[str]) -> frozenset[str]:
    """Names that follow `&`. `scanf("%d", &x)` does not count, since it becomes an assignment."""
    names: set[str] = set()
    exempt: set[Node] = set()
    for node in descendants(root):
        if (name := called_name(node)) in SCANNERS and name not in defined_functions:
            arguments = arguments_of(node)[SCANNERS[name] :]
            exempt.update(arguments if arguments and is_string(arguments[0]) else ())
        elif is_unary(node, "&") and isinstance(node.expr, c_ast.ID) and node not in exempt:
            names.add(node.expr.name)
    return frozenset(names)


class Effects:
    """A function is pure if it writes only its own variables and calls only pure functions."""

    def __init__(self, callee: Callable[[str], Callee | None], pure_builtins: set[str]) -> None:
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
