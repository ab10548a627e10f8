"""Text that no author would write on purpose. An edit that brings more of it is no fix, even if every test passes."""

from collections.abc import Hashable

from pycparser import c_ast

from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import CONNECTIVES, RELATIONS, clauses_of, descendants


def count_absurdities(units: list[list[Node]]) -> int:
    nodes = (node for unit in units for external in unit for node in descendants(external))
    return sum(_has_equal_sides(node) or _repeats_a_clause(node) or _misuses_a_truth(node) for node in nodes)


def _has_equal_sides(node: Node) -> bool:
    """As `a < a` and two equal branches have."""
    if isinstance(node, c_ast.If | c_ast.TernaryOp):
        return node.iftrue is not None and node.iffalse is not None and _shape(node.iftrue) == _shape(node.iffalse)
    is_idle = isinstance(node, c_ast.BinaryOp | c_ast.Assignment) and node.op not in ("+", "*", "+=", "*=")
    return is_idle and not isinstance(next(iter(node)), c_ast.Constant) and len(set(map(_shape, node))) == 1


def _repeats_a_clause(node: Node) -> bool:
    """One of its right side is also on its left."""
    if getattr(node, "op", "") not in CONNECTIVES:
        return False
    earlier, later = (set(map(_shape, clauses_of(side, node.op))) for side in node)
    return not earlier.isdisjoint(later)


def _shape(root: Node) -> Hashable:
    return tuple((type(node), *(str(getattr(node, name)) for name in node.attr_names)) for node in descendants(root))


def _misuses_a_truth(node: Node) -> bool:
    """To add or multiply by the 0 or 1 of a comparison is an idiom, but not to divide with it or to test the result."""
    return _takes_a_truth(node, ("/", "%")) or _takes_a_truth(getattr(node, "cond", None), ("+", "-", "*"))


def _takes_a_truth(node: Node, operators: tuple[str, ...]) -> bool:
    return getattr(node, "op", "") in operators and any(getattr(side, "op", "") in RELATIONS for side in node)
