"""A wrong operator: which others may have been meant, and how likely each is."""

from collections.abc import Iterator
from itertools import combinations

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.edits.smells import assigns_for_a_test
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import BITWISE, ORDERINGS, RELATIONS, clauses_of, descendants
from cfc.ir.components import Component, Kind

_FAMILIES = ("< <= > >= == !=", "+ - * / %", "& | ^", "<< >>", "= += -= *= /=", "&= |= ^=", "<<= >>=")
_SIBLINGS = {operator: family.split() for family in _FAMILIES for operator in family.split()}
_NEAR = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "&": "&&", "|": "||"}
_CONFUSED = "< >, <= >=, == !=, == <=, == >=, + -, * /, / %, = +=, += -=, & |, << >>, &= |=, |= ^=, <<= >>="
_PAIRS = {frozenset(pair.split()) for pair in _CONFUSED.split(",")}
# A lone `&` mostly takes an address.
_ON_BITS = {operator + suffix for operator in BITWISE for suffix in ("", "=")} - {"&"}
# Of several comparisons of one value with constants, these cannot all hold, or cannot all fail.
_EXCLUSIVE = {"&&": "==", "||": "!="}


def others(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """For a binary operation or an assignment."""
    index = _index_of_operator(editor, node)
    for operator, kind in _operators(editor, component, node).items():
        if kind == "near operator":
            yield from _in_each_mirror(editor, component, node, operator)
        yield Edit(component, kind, editor.syntax.tokens[index].span, operator, (index, index))
        if node.op in _EXCLUSIVE and editor.text(node).count(node.op) > 1:
            yield editor.replacing(component, kind, node, editor.text(node).replace(node.op, operator))


def _index_of_operator(editor: Editor, node: Node) -> int:
    return editor.syntax.extent(node.left if isinstance(node, c_ast.BinaryOp) else node.lvalue)[1] + 1


def _in_each_mirror(editor: Editor, component: Component, node: Node, operator: str) -> Iterator[Edit]:
    """`a + b < c` and `c + a < b` state one rule. Tests may reach the edge of only one, so this edit comes first."""
    root, tokens = editor.root(component), editor.syntax.tokens

    def words(clause: Node) -> list[str]:
        first, last = editor.syntax.extent(clause)
        return sorted(token.text for token in tokens[first : last + 1])

    alike = [each for each in descendants(root) if getattr(each, "op", "") == node.op in ORDERINGS]
    mirrors = [each for each in alike if words(each) == words(node)]
    signs = [tokens[_index_of_operator(editor, each)] for each in mirrors]
    if mirrors[1:] and mirrors[0] is node and not any(sign.hidden for sign in signs):
        text = editor.syntax.span(root).edited((sign.span, operator) for sign in signs)
        yield editor.replacing(component, "near operator", root, text)


def _operators(editor: Editor, component: Component, node: Node) -> dict[str, str]:
    if node.op in _EXCLUSIVE:
        other, clauses = "||" if node.op == "&&" else "&&", list(clauses_of(node, node.op))
        if _is_constant(editor, clauses, other):
            return {}
        kind = "near operator" if _is_constant(editor, clauses, node.op) else "connective"
        return {other: kind} | ({node.op[0]: "near operator"} if _may_join_bits(component, node) else {})
    mistyped = {"==": "="} if component.kind is Kind.ASSIGNMENT else {"=": "=="}
    near = (_NEAR | mistyped).get(node.op)
    kinds = {near: "idiom" if assigns_for_a_test(editor, node) else "near operator"} if near else {}
    for operator in _SIBLINGS.get(node.op, ()):
        if operator != node.op:
            kinds.setdefault(operator, "operator" if frozenset((node.op, operator)) in _PAIRS else "far operator")
    if node.op == "=" and not editor.words.isdisjoint(_ON_BITS):
        kinds |= dict.fromkeys(("&=", "|=", "^="), "far operator")
    return kinds


def _may_join_bits(component: Component, node: Node) -> bool:
    """`flags && 4` in a test, or `address && mask` as a value."""
    if component.kind is Kind.CONDITION:
        return node.op == "&&" and isinstance(node.right, c_ast.Constant)
    return all(getattr(side, "op", "") not in (*RELATIONS, *_EXCLUSIVE, "!") for side in node)


def _is_constant(editor: Editor, clauses: list[Node], connective: str) -> bool:
    """As `c == 'a' && c == 'b'` is, which nobody means."""
    tests = [
        (editor.text(clause.left), clause.right.value)
        for clause in clauses
        if getattr(clause, "op", "") == _EXCLUSIVE[connective] and isinstance(clause.right, c_ast.Constant)
    ]
    return any(a == b and x != y for (a, x), (b, y) in combinations(tests, 2))
