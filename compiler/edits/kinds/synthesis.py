"""New code for a component that may explain the tests, enumerated over the values in scope, smallest first."""

from collections.abc import Iterable, Iterator
from itertools import chain, combinations, product

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.inputs import PLAIN_CHARACTER
from cfc.edits.terms import INTEGER, NUMBERS
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import (
    INCREMENTS,
    ORDERINGS,
    RELATIONS,
    arguments_of,
    descendants,
    index_in,
    is_string,
    is_unary,
)
from cfc.ir.components import Component, Kind

from . import offsets, operators
from .statements import guarded


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root = editor.root(component)
    if root is None:
        return
    terms = editor.terms(component)
    yield from _indices(editor, component, root)
    yield from _two_slips(editor, component, root) if len(editor.inputs.failing) > 1 else ()
    if component.kind is Kind.CONDITION and getattr(root, "op", "") in ORDERINGS:
        yield from (editor.replacing(component, "term", root.right, text) for text in _bounds(editor, root, terms))
    if component.kind is Kind.CONDITION or _is_logical(_value_of(root)):
        yield from _clauses(editor, component, root if component.kind is Kind.CONDITION else _value_of(root), terms)
        return
    if is_unary(root, *INCREMENTS) and component.kind is Kind.ASSIGNMENT:
        yield from (editor.replacing(component, "term", root, text) for text in _for_a_step(editor, root, terms))
    values = arguments_of(root) if component.kind in (Kind.OUTPUT, Kind.CALL) else [_value_of(root)]
    for value in values if component.kind is not Kind.INPUT else ():
        if value is not None and not is_string(value):
            yield from (
                editor.replacing(component, "term", value, text) for text in _values(editor, component, value, terms)
            )
    parts = (node for node in descendants(root) if _is_a_part(editor, component, node))
    for node, modulus in product(parts, _moduli(editor)):
        yield editor.replacing(component, "term", node, f"{editor.text(node)} % {modulus}")
    if root in editor.syntax.statements:
        tests = [*_character_tests(editor, component), *simple_tests(terms[: tuning.MOST_TESTED // 2])]
        if getattr(root, "op", "") == "=" and editor.scope.sort_of(root.lvalue, component) in NUMBERS:
            tests[:0] = (f"{editor.conjunct(root.rvalue)} {sign} {editor.text(root.lvalue)}" for sign in "<>")
        yield from (guarded(editor, component, "guard", test) for test in tests)


def using(editor: Editor, component: Component, idle: list[str]) -> Iterator[Edit]:
    """A value that the program takes or names, and never uses, was probably meant to be tested somewhere."""
    root = editor.root(component)
    value = root if component.kind is Kind.CONDITION else _value_of(root)
    if value is None or component.kind in (Kind.INPUT, Kind.OUTPUT, Kind.CALL):
        return
    terms = editor.terms(component)
    # A named number up to 2 is mostly one of an enumeration, and no threshold.
    thresholds = [name for name, number in editor.idle_macros.items() if int(number) > 2][:2]
    is_test = component.kind is Kind.CONDITION or _is_logical(value)
    if is_test:
        pairs = product(terms[: 2 * tuning.MOST_TESTED], thresholds, ORDERINGS)
        yield from _joined(editor, component, value, (f"{term} {sign} {name}" for term, name, sign in pairs))
    bounds = terms[: tuning.MOST_TESTED // 2]
    unused = [term.text for term in editor.scope.every(component) if term.root in idle and term.sort in NUMBERS]
    for name in unused[: tuning.MOST_TESTED // 2]:
        tests = [
            f"{name} != 0",
            f"{name} == 0",
            *(f"{name} {sign} {bound}" for bound in bounds for sign in ORDERINGS),
        ]
        if is_test:
            yield from _joined(editor, component, value, tests)
            continue
        whole = editor.text(value)
        texts = [name, *(f"{whole} {sign} {name}" for sign in "+-*")]
        if isinstance(value, c_ast.BinaryOp):
            texts += (
                f"{test} ? {whole} : {editor.text(part)}" for test in tests[:2] for part in (value.left, value.right)
            )
        yield from (editor.replacing(component, "term", value, text) for text in texts)


def _indices(editor: Editor, component: Component, root: Node) -> Iterator[Edit]:
    """A plain one that should count from another start, or from the end."""
    indices = map(index_in, descendants(root))
    integers = [term.text for term in editor.scope.named(component) if term.sort == INTEGER and "[" not in term.text]
    for index in [node for node in indices if isinstance(node, c_ast.ID)][: tuning.MOST_TESTED // 2]:
        own = index.name
        for term in [term for term in integers if term != own][: tuning.MOST_TESTED]:
            texts = f"{term} + {own}", f"{own} - {term}", f"{term} - {own}", f"{term} - 1 - {own}"
            yield from (editor.replacing(component, "term", index, text) for text in texts)


def _two_slips(editor: Editor, component: Component, root: Node) -> Iterator[Edit]:
    """Of the commonest sort, as at both ends of a range. With one failing test, some pair would pass by chance."""
    slips = [edit for node in descendants(root) for edit in offsets.by_one(editor, component, node)]
    others = (operators.others(editor, component, n) for n in descendants(root) if getattr(n, "op", "") in ORDERINGS)
    slips += (edit for edit in chain.from_iterable(others) if edit.kind == "near operator")
    whole = editor.syntax.span(root)
    slips = sorted((edit for edit in slips if whole.holds(edit.span)), key=lambda edit: edit.span.start)
    for first, second in combinations(slips[: tuning.MOST_SUBSTITUTES], 2):
        if first.span.end <= second.span.start:
            yield editor.replacing(component, "two slips", root, whole.edited([*first.changes, *second.changes]))


def _is_a_part(editor: Editor, component: Component, node: Node) -> bool:
    """Something in brackets, or an integer that is added."""
    is_added = isinstance(parent := editor.parent(node), c_ast.BinaryOp) and parent.op in ("+", "-")
    is_bracketed = isinstance(node, c_ast.BinaryOp) and editor.is_bracketed(node)
    return is_bracketed or (is_added and editor.scope.sort_of(node, component) == INTEGER)


def _bounds(editor: Editor, test: Node, terms: list[str]) -> Iterator[str]:
    """Those of an inner loop, which mostly depend on the outer one's counter."""
    own = editor.operand(test.right)
    others = [term for term in terms if term not in (own, editor.text(test.left))][: tuning.MOST_TESTED // 2]
    sums = [text for term in others for text in (f"{term} - {own}", f"{own} - {term}", f"{own} + {term}")]
    yield from (f"{text}{end}" for end in ("", " - 1", " + 1") for text in (*sums, f"2 * {own}"))


def _for_a_step(editor: Editor, step: Node, terms: list[str]) -> Iterator[str]:
    target = editor.text(step.expr)
    for term in (term for term in terms[: tuning.MOST_TESTED] if term != target):
        yield from (f"{target} {step.op[-1]}= {term}", f"{target} = {term}", f"{target} = {term} + 1")
    yield from (f"{target} {step.op[-1]}= {number}" for number in ("2", "3", "4", "5", "10"))
    yield from (f"{target} = ({target} {step.op[-1]} 1) % {modulus}" for modulus in _moduli(editor))


def _value_of(root: Node) -> Node:
    return root.rvalue if isinstance(root, c_ast.Assignment) else None if isinstance(root, c_ast.UnaryOp) else root


def _is_logical(node: Node) -> bool:
    return isinstance(node, c_ast.BinaryOp) and node.op in (*RELATIONS, "&&", "||")


def simple_tests(terms: list[str]) -> Iterator[str]:
    for test in ("!= 0", "== 0", "> 0", "< 0", "<= 0", "== 1", "!= 1", "> 1"):
        yield from (f"{term} {test}" for term in terms)
    for a, b in combinations(terms[: tuning.MOST_TESTED // 2 + 1], 2):
        yield from (f"{a} {relation} {b}" for relation in RELATIONS)


def _character_tests(editor: Editor, component: Component) -> Iterator[str]:
    """Of the nearest one."""
    typed = (f"'{each}'" for each in editor.inputs.in_every_failing(PLAIN_CHARACTER))
    for term in editor.scope.characters(component)[:1]:
        for character in ("EOF", r"'\n'", "' '", r"'\0'", r"'\t'", *typed):
            yield from (f"{term} != {character}", f"{term} == {character}")
        if "ctype.h" in component.span.source.text:
            yield from (f"{sign}{kind}({term})" for kind in ("isalpha", "isdigit", "isspace") for sign in ("", "!"))


def _clauses(editor: Editor, component: Component, node: Node, terms: list[str]) -> Iterator[Edit]:
    own = editor.text(node)
    elsewhere = (editor.text(n) for n in editor.nodes if isinstance(n, c_ast.BinaryOp) and n.op in RELATIONS)
    known = [test for test in dict.fromkeys(elsewhere) if test not in own][: tuning.MOST_SUBSTITUTES]
    equalities = (each for each in descendants(node) if getattr(each, "op", "") in ("==", "!="))
    tests = (
        *(
            f"{editor.text(each.left)} {each.op} {other}"
            for each in equalities
            for other in editor.fellow_enumerators(editor.text(each.right))[: tuning.MOST_SUBSTITUTES]
        ),
        *_character_tests(editor, component),
        *simple_tests(terms[: tuning.MOST_TESTED]),
        *known,
        *editor.queries(component),
    )
    return _joined(editor, component, node, dict.fromkeys(tests))


def _joined(editor: Editor, component: Component, node: Node, tests: Iterable[str]) -> Iterator[Edit]:
    conjunct = editor.conjunct(node)
    disjunct = {"||": editor.text(node), "&&": editor.operand(node)}.get(getattr(node, "op", ""), conjunct)
    for test in tests:
        yield editor.replacing(component, "clause", node, f"{conjunct} && {test}")
        yield editor.replacing(component, "clause", node, f"{disjunct} || {test}")


def _values(editor: Editor, component: Component, node: Node, terms: list[str]) -> Iterator[str]:
    own, terms = editor.text(node), terms[: tuning.MOST_TESTED]
    whole = editor.operand(node)
    yield from editor.first_elements(component)[: tuning.MOST_TESTED]
    yield from terms
    yield from (f"{own} {sign} {term}" for sign in "+-" for term in terms)
    yield from (f"{term} - {whole}" for term in terms)
    yield from (f"{whole} {sign} {term}" for sign in "*/%" for term in ("2", *terms))
    yield from (f"{term} {sign} 1" for term in terms for sign in "+-")
    yield from (f"-{whole}", f"{whole} * {whole}")
    for modulus in _moduli(editor):
        yield from (f"{whole} % {modulus}", f"({own} + {modulus}) % {modulus}")


def _moduli(editor: Editor) -> list[str]:
    """Those of remainders first, then what is divided by, and then the named lengths of arrays."""
    divisors = [n.right for sign in "%/" for n in editor.nodes if isinstance(n, c_ast.BinaryOp) and n.op == sign]
    texts = [editor.text(node) for node in divisors if isinstance(node, c_ast.Constant | c_ast.ID)]
    return list(dict.fromkeys((*texts, *editor.named_sizes)))[:3]
