"""Slips inside an expression: an operator, a constant, a variable, the arguments of a call."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise, permutations

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.inputs import PLAIN_CHARACTER
from cfc.edits.numbers import nearby
from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import (
    ARITHMETIC,
    CONNECTIVES,
    RELATIONS,
    SCANNERS,
    arguments_of,
    called_name,
    descendants,
    is_string,
    is_unary,
    written_by,
)
from cfc.ir.components import Component, Kind
from cfc.source import Span

from . import brackets, offsets, operators

_COPIED = ("near operator", "variable", "offset", "operand", "named value")
_NEUTRAL = {"*": "1", "/": "1", "+": "0", "-": "0"}
_FAMILIES = ("strcpy strcat", "floor ceil round", "toupper tolower", "isalpha isalnum isdigit isupper islower isspace")
_ALIKE = {name: family.split() for family in _FAMILIES for name in family.split()}
_PAIRS = ("true false", "INT_MIN INT_MAX", "LONG_MIN LONG_MAX", "LLONG_MIN LLONG_MAX", "EXIT_SUCCESS EXIT_FAILURE")
_OPPOSITES = {one: other for pair in _PAIRS for one, other in permutations(pair.split())}


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root = editor.root(component)
    nodes = [] if root is None else list(descendants(root))
    alike = defaultdict(list)
    for node in nodes:
        if isinstance(node, c_ast.ID | c_ast.BinaryOp | c_ast.Constant):
            alike[editor.text(node)].append(editor.syntax.span(node))
    for node in nodes:
        spans = alike.get(editor.text(node), [])
        for edit in (*offsets.by_one(editor, component, node), *_of_expression(editor, component, node)):
            yield edit
            if spans[1:] and spans[0] == editor.syntax.span(node) and edit.kind in _COPIED:
                yield from _everywhere(editor, edit, spans)
    yield from offsets.all_indices(editor, component)


def _everywhere(editor: Editor, edit: Edit, spans: list[Span]) -> Iterator[Edit]:
    """A slip is copied with the text that holds it."""
    root = editor.root(edit.component)
    whole, own = editor.syntax.span(root), spans[0]
    if all(a.end <= b.start for a, b in pairwise(spans)) and own.holds(edit.span):
        mended = own.edited([(edit.span, edit.text)])
        yield editor.replacing(edit.component, edit.kind, root, whole.edited((span, mended) for span in spans))


def _of_expression(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    def text(part: Node) -> str:
        return editor.syntax.span(part).text

    if opposite := _OPPOSITES.get(text(node)):
        yield editor.replacing(component, "constant", node, opposite)
    if isinstance(node, c_ast.BinaryOp | c_ast.Assignment):
        left, right = (node.left, node.right) if isinstance(node, c_ast.BinaryOp) else (node.lvalue, node.rvalue)
        yield from operators.others(editor, component, node)
        if node.op in (*CONNECTIVES, *ARITHMETIC):
            yield from (editor.replacing(component, "operand", node, text(kept)) for kept in (left, right))
        if node.op in ARITHMETIC:
            yield from (editor.replacing(component, "variable", node, call) for call in editor.queries(component))
        if node.op == "/":
            real = f"{text(right)}.0" if text(right).isdigit() else f"(double){editor.operand(right)}"
            yield editor.replacing(component, "cast", right, real)
            more = str(int(text(right)) - 1) if re.fullmatch(r"[1-9][0-9]*", text(right)) else f"{text(right)} - 1"
            yield editor.replacing(component, "rounding", left, f"({text(left)} + {more})")
        if node.op in ("/", "*") and isinstance(left, c_ast.ID | c_ast.ArrayRef):
            yield editor.replacing(component, "cast", left, f"(long){text(left)}")
        if node.op == "=" and isinstance(right, c_ast.ID | c_ast.ArrayRef | c_ast.StructRef):
            yield editor.replacing(component, "target", node, f"{text(right)} = {text(left)}")
        if node.op in ("-", "/", "%"):
            kind = "operator" if node.op == "-" or not isinstance(right, c_ast.Constant) else "far operator"
            yield editor.replacing(component, kind, node, f"{text(right)} {node.op} {text(left)}")
        if isinstance(node, c_ast.BinaryOp):
            yield from brackets.regrouped(editor, component, node)
        if node.op in ("<", "<=") and isinstance(editor.tested_by(node), c_ast.For):
            yield editor.replacing(component, "half", right, f"{editor.operand(right)} / 2")
    elif isinstance(node, c_ast.ArrayRef):
        yield from _of_element(editor, component, node)
    elif isinstance(node, c_ast.TernaryOp):
        yield from brackets.operand_chosen(editor, component, node)
    elif isinstance(node, c_ast.StructRef):
        yield from (
            editor.replacing(component, "member", node.field, name) for name in editor.sibling_members(node.field)
        )
    elif is_unary(node, "!", "-"):
        yield editor.replacing(component, "negation", node, text(node.expr))
        if node.op == "!" and getattr(editor.parent(node), "op", "") in ("&", "&="):
            yield editor.replacing(component, "near operator", node, f"~{text(node.expr)}")
    elif written_by(node) is not None:
        reverse = "--" if "+" in node.op else "++"
        yield editor.replacing(component, "operator", node, text(node).replace(node.op.lstrip("p"), reverse))
        if node is not editor.root(component) or component.kind is not Kind.ASSIGNMENT:
            sign, operand = node.op.lstrip("p"), text(node.expr)
            yield editor.replacing(
                component, "near operator", node, operand + sign if sign == node.op else sign + operand
            )
        if isinstance(editor.parent(node), c_ast.ExprList) and called_name(editor.parent(editor.parent(node))):
            # `walk(depth++)` passes the old value and changes the caller's.
            yield editor.replacing(component, "idiom", node, f"{text(node.expr)} {node.op[-1]} 1")
    elif isinstance(node, c_ast.Constant) and not is_string(node):
        yield from _of_constant(editor, component, node)
    elif isinstance(node, c_ast.FuncCall):
        yield from _of_call(editor, component, node)
        yield from brackets.regrouped(editor, component, node)
    elif isinstance(node, c_ast.ID) and (others := editor.fellow_enumerators(node.name)):
        yield from (editor.replacing(component, "constant", node, name) for name in others[: tuning.MOST_SUBSTITUTES])
        terms = editor.terms(component)[: tuning.MOST_TESTED]
        yield from (editor.replacing(component, "named value", node, term) for term in terms if "[" not in term)
    elif isinstance(node, c_ast.ID):
        kind = "target" if written_by(editor.root(component)) is node else "variable"
        kind = "function" if node.name in _ALIKE or node.name in editor.functions else kind
        if kind != "target" or node.name not in editor.uses.written_once:
            is_step = kind == "target" and editor.root(component).op != "="
            for name in _other_names(editor, component, node.name):
                yield editor.replacing(component, _step_kind(editor, name) if is_step else kind, node, name)
        if node.name not in editor.functions and any(d.name == node.name for d in editor.visible(component)):
            yield from (editor.replacing(component, "variable", node, call) for call in editor.queries(component))
            yield from _of_variable(editor, component, node)


def _of_constant(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """A sum that starts from zero nearly always should, though another start often makes up for a slip elsewhere."""
    root, terms = editor.root(component), editor.terms(component)[: tuning.MOST_TESTED] if node.type != "char" else []
    is_whole = node is root or node is getattr(root, "rvalue", None)
    name = component.name if (target := written_by(root)) is None else editor.text(target)
    starts_a_sum = is_whole and node.value == "0" and name in editor.uses.sums
    is_signed = editor.syntax.tokens[editor.syntax.extent(node)[0] - 1].text in ("+", "-")
    for other in (other for other in _other_constants(editor, node) if not (is_signed and other[0] == "-")):
        replaced, text = _tidied(editor, node, other)
        yield editor.replacing(component, "start of a sum" if starts_a_sum else "constant", replaced, text)
    for term in (term for term in terms if "[" not in term):
        yield editor.replacing(component, "start of a sum" if starts_a_sum else "named value", node, term)
    if is_whole:
        yield from _extremes(editor, component, node, name)


def _tidied(editor: Editor, node: Node, number: str) -> tuple[Node, str]:
    """What to replace, and with what, so that `2 * n` becomes `n` and not `1 * n`."""
    parent = editor.parent(node)
    is_neutral = isinstance(parent, c_ast.BinaryOp) and _NEUTRAL.get(parent.op) == number
    if not is_neutral or (node is parent.left and parent.op in "-/"):
        return node, number
    return parent, editor.reduced(parent, parent.left if node is parent.right else parent.right)


def _of_element(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """The indices swapped, or one that the array has elsewhere."""
    text, row = editor.text, node.name
    if isinstance(row, c_ast.ArrayRef):
        transposed = f"{text(row.name)}[{text(node.subscript)}][{text(row.subscript)}]"
        yield editor.replacing(component, "order", node, transposed)
    opening = f"{text(row)}["
    elements = (term for term in editor.terms(component) if term.startswith(opening) and term.endswith("]"))
    indices = (element[len(opening) : -1].strip() for element in elements)
    computed = [index for index in indices if not index.isalnum() and "][" not in index]
    yield from (editor.replacing(component, "index", node.subscript, each) for each in computed[: tuning.MOST_TESTED])


def _step_kind(editor: Editor, target: str) -> str:
    """Adding to another variable mostly just takes the statement away, unless that one lacks a step."""
    uses = editor.uses
    return "target" if target in uses.positions or None not in uses.values_given[target] else "other sum"


def _of_variable(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    root, terms = editor.root(component), editor.terms(component)[: tuning.MOST_TESTED]
    declared = next(each.type for each in editor.visible(component) if each.name == node.name)
    if getattr(editor.parent(node), "field", None) is node:
        return
    if written_by(root) is node:
        if isinstance(declared, c_ast.PtrDecl):
            yield editor.replacing(component, "address", node, f"(*{node.name})")
    elif isinstance(declared, c_ast.TypeDecl):
        elements = [term for term in terms if "[" in term][:2]
        yield from (editor.replacing(component, "element", node, term) for term in elements)
        endings = f".{node.name}", f"->{node.name}"
        members = (term.text for term in editor.scope.every(component) if term.text.endswith(endings))
        yield from (editor.replacing(component, "member", node, member) for member in members)
        arrays = dict.fromkeys(editor.text(each.name) for each in descendants(root) if isinstance(each, c_ast.ArrayRef))
        yield from (editor.replacing(component, "element", node, f"{array}[{node.name}]") for array in arrays)
        if not _is_compared_with_a_constant(editor, node):
            yield from (editor.replacing(component, "literal", node, number) for number in editor.usual_numbers)
    elif isinstance(declared.type, c_ast.ArrayDecl) and f"{node.name}[" not in editor.text(root):
        indices = [term for term in terms if "[" not in term][:3]
        yield from (editor.replacing(component, "element", node, f"{node.name}[{index}]") for index in indices)


def _is_compared_with_a_constant(editor: Editor, node: Node) -> bool:
    test = editor.parent(node)
    if getattr(test, "op", "") not in RELATIONS:
        return False
    other = test.left if node is test.right else test.right
    return isinstance(other, c_ast.Constant) or bool(editor.fellow_enumerators(editor.text(other)))


def _extremes(editor: Editor, component: Component, node: Node, name: str | None) -> Iterator[Edit]:
    """What a running maximum or minimum should start from. Such a variable is compared and never stepped."""
    compared = (n for n in editor.nodes if isinstance(n, c_ast.BinaryOp) and n.op in ("<", "<=", ">", ">="))
    is_stepped = any(n.op != "=" and editor.text(t) == name for n in editor.nodes if (t := written_by(n)) is not None)
    if is_stepped or not any(name in (editor.text(n.left), editor.text(n.right)) for n in compared):
        return
    limits = ("INT_MIN", "INT_MAX") if "INT_MIN" in editor.syntax.macros else ("(-2147483647 - 1)", "2147483647")
    for text in (*editor.first_elements(component), *limits):
        yield editor.replacing(component, "extreme", node, text)


def _of_call(editor: Editor, component: Component, call: Node) -> Iterator[Edit]:
    arguments = arguments_of(call)
    texts = [editor.syntax.span(argument).text for argument in arguments]
    first = int(bool(arguments) and is_string(arguments[0]))
    for argument, text in zip(arguments[first:], texts[first:], strict=True):
        if not is_unary(argument, "&") and called_name(call) in (*SCANNERS, *editor.functions):
            yield editor.replacing(component, "address", argument, f"&{text}")
    callee = editor.functions.get(called_name(call))
    for argument, parameter in zip(arguments, parameters_of(callee.decl.type) if callee else (), strict=False):
        if isinstance(parameter, c_ast.Decl) and isinstance(parameter.type, c_ast.PtrDecl | c_ast.ArrayDecl):
            others = editor.scope.arguments_for(parameter, component)[: tuning.MOST_TESTED]
            yield from (editor.replacing(component, "argument", argument, other) for other in others)
    for order in _reorderings(texts[first:]):
        yield editor.replacing(component, "order", call.args, ", ".join([*texts[:first], *order]))


def _other_names(editor: Editor, component: Component, name: str) -> list[str]:
    """Variables that are declared like this one, or the other functions."""
    if name in _ALIKE and name not in editor.functions:
        return [other for other in _ALIKE[name] if other != name]
    if name in editor.functions:
        return [other for other in editor.functions if other not in (name, "main")][: tuning.MOST_SUBSTITUTES]
    is_scalar = {node.name: isinstance(node.type, c_ast.TypeDecl) for node in editor.visible(component) if node.name}
    alike = [other for other in is_scalar if other != name and is_scalar[other] == is_scalar.get(name)]
    nearness = {term: place for place, term in enumerate(editor.terms(component))}
    return sorted(alike, key=lambda other: nearness.get(other, 0))[: tuning.MOST_SUBSTITUTES]


def _other_constants(editor: Editor, node: Node) -> list[str]:
    if editor.syntax.token(node).is_from_a_body:
        name = editor.syntax.span(node).text
        return [other for other in editor.macros if other != name][: tuning.MOST_SUBSTITUTES]
    similar = (n for n in editor.nodes if isinstance(n, c_ast.Constant) and (n.type == "char") == (node.type == "char"))
    used = list(dict.fromkeys(n.value for n in similar if not is_string(n)))[: tuning.MOST_SUBSTITUTES]
    if node.type == "char":
        others = [
            *_due_in_its_place(editor, node.value),
            *used,
            r"'\n'",
            r"'\0'",
            "' '",
            "(-1)",
            node.value.strip("'") if node.value[1].isdigit() else "0",
        ]
    else:
        others = [*nearby(editor, node.value), *used, f"'{node.value}'" if len(node.value) == 1 else "0"]
    return [other for other in dict.fromkeys(others) if other != node.value]


def _due_in_its_place(editor: Editor, character: str) -> list[str]:
    """What is expected where this character is the first that is printed wrong."""
    pairs = (zip(found.printed, found.wanted, strict=False) for found in editor.symptoms.divergences)
    first = (next(((chr(a), chr(b)) for a, b in each if a != b), ("", "")) for each in pairs)
    return [f"'{due}'" for printed, due in first if f"'{printed}'" == character and re.fullmatch(PLAIN_CHARACTER, due)]


def _reorderings(items: list[str]) -> Iterator[list[str]]:
    """One item swapped with another, or moved."""
    for i, j in combinations(range(len(items) if len(items) <= tuning.MOST_REORDERED else 0), 2):
        yield [*items[:i], items[j], *items[i + 1 : j], items[i], *items[j + 1 :]]
        yield [*items[:i], items[j], *items[i:j], *items[j + 1 :]]
        yield [*items[:i], *items[i + 1 : j + 1], items[i], *items[j + 1 :]]
