"""How much a program says that it says nowhere else.

People repeat themselves: the same variables meet again, in the same operations. So a true fix mostly leaves a program
with no more different phrases than it had, and an edit that only suits the tests mostly brings new ones.
"""

from collections.abc import Hashable, Iterator

from pycparser import c_ast

from cfc import tuning
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants

_NAMED = c_ast.ID | c_ast.ArrayRef | c_ast.StructRef


def count_phrases(units: list[list[Node]]) -> int:
    """A phrase is an operation with the heads of its operands, or two variables that meet in any operation.

    Saying the same on both sides, as `a < a` and two equal branches do, would save phrases, and counts as several.
    """
    phrases: set[Hashable] = set()
    pointless = 0
    for node in (node for unit in units for external in unit for node in descendants(external)):
        pointless += _has_equal_sides(node)
        for operation, *operands in _operations(node):
            heads = tuple(map(_head, operands))
            phrases.add((operation, heads))
            if len(operands) == 2 and all(isinstance(operand, _NAMED) for operand in operands):
                phrases.add(frozenset(heads))
    return len(phrases) + 2 * tuning.MANY_PHRASES * pointless


def _has_equal_sides(node: Node) -> bool:
    if isinstance(node, c_ast.If | c_ast.TernaryOp):
        return node.iftrue is not None and node.iffalse is not None and _shape(node.iftrue) == _shape(node.iffalse)
    is_idle = isinstance(node, c_ast.BinaryOp | c_ast.Assignment) and node.op not in ("+", "*", "+=", "*=")
    return is_idle and not isinstance(next(iter(node)), c_ast.Constant) and len(set(map(_shape, node))) == 1


def _shape(root: Node) -> Hashable:
    return tuple((type(node), *(str(getattr(node, name)) for name in node.attr_names)) for node in descendants(root))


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
