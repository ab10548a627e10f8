"""Text that hardly anybody means. Unlike an edit that passes, it speaks for a component among several faults too."""

import re
from collections.abc import Iterator

from pycparser import c_ast

from cfc.frontends.c.gaps import VALUES, Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import (
    BITWISE,
    ORDERINGS,
    PURE_FUNCTIONS,
    RELATIONS,
    called_name,
    descendants,
    is_string,
    is_unary,
    written_by,
)
from cfc.ir.components import Component, Kind
from cfc.source import Span

from .editor import Editor


def smell(editor: Editor, component: Component) -> str | None:
    """What C makes of it, in a sentence."""
    return next(_smells(editor, component), None)


def _smells(editor: Editor, component: Component) -> Iterator[str]:
    origin, root = editor.syntax.origins.get(component), editor.root(component)
    if isinstance(origin, Gap) and isinstance(origin.following, VALUES) and not _has_effects(origin.following):
        yield f"`{editor.text(origin.following)};` computes a value and does nothing with it"
    if isinstance(origin, Gap) and (unset := editor.uses.never_set.get(origin.following)):
        yield f"`{unset}` is used from here on, but nothing ever gives it a value"
    if isinstance(origin, Gap) and (empty := editor.uses.left_empty.get(origin.following)):
        yield f"`{empty}` is used from here on, but nothing ever puts anything in it"
    if isinstance(origin, Gap) and origin.following in editor.uses.without_a_base_case:
        yield f"`{component.function}` calls itself before it makes any test of whether it should stop"
    if isinstance(table := getattr(origin, "init", None), c_ast.InitList):
        for word in run_together(editor, table):
            yield f"no comma follows {word.text}, so C joins it to the next word"
    if root is None:
        return
    if component.kind is Kind.CALL and called_name(root) in PURE_FUNCTIONS - editor.functions.keys():
        yield f"`{editor.text(root)};` computes a value and does nothing with it"
    if root in editor.uses.lost_to_the_caller:
        name = root.lvalue.name
        yield f"`{name}` is the function's own copy, and nothing reads it after this, so the caller sees no change"
    if component.kind is Kind.CONDITION:
        tests = (side for node in descendants(root) if getattr(node, "op", "") in ("&&", "||", "!") for side in node)
        for name in (node.name for node in (root, *tests) if isinstance(node, c_ast.ID)):
            if name in editor.functions and name not in (each.name for each in editor.visible(component)):
                yield f"`{name}` is not called here, and a function's name alone is always true"
        if root in stray_semicolons(editor):
            yield "the `;` after this head is its whole body, so the code below it does not belong to it"
        if assigns_for_a_test(editor, root):
            yield f"`{editor.text(root)}` assigns, where `==` would compare"
    for node in descendants(root):
        if isinstance(node, c_ast.BinaryOp) and not editor.syntax.token(node).hidden:
            yield from _of_operation(editor, node)
        elif is_octal_by_mistake(editor, node):
            yield f"`{node.value}` starts with a zero, so C reads it in base 8, as {int(node.value, 8)}"


def assigns_for_a_test(editor: Editor, node: Node) -> bool:
    """A second pair of brackets is the usual way to say that a copy of a variable is meant."""
    if not isinstance(node, c_ast.Assignment) or node.op != "=" or not editor.tested_by(node):
        return False
    value = node.rvalue.expr if is_unary(node.rvalue, "-") else node.rvalue
    before = editor.syntax.tokens[editor.syntax.extent(node)[0] - 1]
    is_meant = before.text == "(" and editor.is_bracketed(node)
    return isinstance(value, c_ast.Constant) or (isinstance(value, c_ast.ID) and not is_meant)


def is_octal_by_mistake(editor: Editor, node: Node) -> bool:
    """Those who mean base 8 use it for bits, and seldom compare or compute with it."""
    if not isinstance(node, c_ast.Constant) or not re.fullmatch("0+[1-7][0-7]+", editor.text(node)):
        return False
    return getattr(editor.parent(node), "op", "") in (*RELATIONS, "+", "-", "*", "/", "%") and not any(
        getattr(part, "op", "") in BITWISE for part in descendants(editor.parent(node))
    )


def _has_effects(root: Node) -> bool:
    return any(isinstance(node, c_ast.FuncCall) or written_by(node) is not None for node in descendants(root))


def _whole_number(editor: Editor, node: Node) -> int | None:
    """As it is written: a macro's value may differ from build to build."""
    text = editor.text(node)
    return int(text) if isinstance(node, c_ast.Constant) and text.isdecimal() else None


def _of_operation(editor: Editor, node: Node) -> Iterator[str]:
    text, left, right = editor.text(node), node.left, node.right
    a, b = _whole_number(editor, left), _whole_number(editor, right)
    if node.op in ORDERINGS and getattr(left, "op", "") in ORDERINGS and not editor.is_bracketed(left):
        yield f"`{text}` compares the 0 or 1 of `{editor.text(left)}` with `{editor.text(right)}`"
    elif node.op == "||" and isinstance(right, c_ast.Constant) and (b or editor.text(right)[1:-1].isalpha()):
        yield f"`{text}` is always true, since `{editor.text(right)}` alone is"
    elif node.op == "/" and a and b and a < b:
        yield f"`{text}` divides whole numbers, so it is 0"
    elif node.op in ("==", "!=") and (is_string(left) or is_string(right)):
        yield f"`{text}` compares with the address of a string, not with its characters"


def run_together(editor: Editor, table: Node) -> list[Span]:
    """The one word of a table that the next follows with no comma. Longer texts are split on purpose."""
    tokens, extents = editor.syntax.tokens, [editor.syntax.extent(node) for node in table.exprs if is_string(node)]
    joined = [tokens[first] for first, last in extents if first < last and not tokens[first].hidden]
    return [joined[0].span] if len(joined) == 1 < len(extents) and joined[0].text[1:-1].isalnum() else []


def stray_semicolons(editor: Editor) -> dict[Node, Span]:
    """Each condition whose body is a `;` before a block or an indented line, with that `;`.

    A loop that does its work in its test, as one that skips input does, is often indented carelessly.
    """
    syntax, found = editor.syntax, {}
    for owner in editor.without_a_body:
        first, last = syntax.statements[owner]
        head, semicolon, following = (syntax.tokens[index] for index in (first, last, last + 1))
        is_indented = following.span.line > semicolon.span.line and following.span.column > head.span.column + 1
        if following.text == "{" or (is_indented and following.text != "}" and not _has_effects(owner.cond)):
            found[owner.cond] = semicolon.span
    return found
