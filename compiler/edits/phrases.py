"""How much a program says that it says nowhere else.

People repeat themselves: the same variables meet again, in the same operations. So a true fix mostly leaves a program
with no more different phrases than it had, and an edit that only suits the tests mostly brings new ones.
"""

from collections.abc import Hashable, Iterator

from pycparser import c_ast

from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants

_NAMED = c_ast.ID | c_ast.ArrayRef | c_ast.StructRef


def count_phrases(units: list[list[Node]]) -> int:
    """A phrase is an operation with the heads of its operands, or two variables that meet in any operation."""
    phrases: set[Hashable] = set()
    for node in (node for unit in units for external in unit for node in descendants(external)):
        for operation, *operands in _operations(node):
            heads = tuple(map(_head, operands))
            phrases.add((operation, heads))
            if len(operands) == 2 and all(isinstance(operand, _NAMED) for operand in operands):
                phrases.add(frozenset(heads))
    return len(phrases)


def _operations(node: Node) -> Iterator[tuple[Node, ...]]:
    if isinstance(node, c_ast.BinaryOp | c_ast.Assignment | c_ast.UnaryOp):
        yield node.op, *node
    elif isinstance(node, c_ast.Decl) and node.init:
        yield "=", c_ast.ID(node.name), node.init
    elif isinstance(node, c_ast.ArrayRef):
        yield "[]", *node
    elif isinstance(node, c_ast.FuncCall):
        yield from ((called_name(node), argument) for argument in arguments_of(node))


def _head(node: Node) -> str:
    """All elements of an array are alike, and so are all operations with one operator."""
    if isinstance(node, c_ast.ID):
        return str(node.name)
    if isinstance(node, c_ast.Constant):
        return str(node.value)
    if isinstance(node, c_ast.ArrayRef):
        return _head(node.name) + "[]"
    if isinstance(node, c_ast.StructRef):
        return f".{node.field.name}"
    return called_name(node) or getattr(node, "op", type(node).__name__)
