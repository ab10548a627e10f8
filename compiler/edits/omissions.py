"""A statement that is missing: a reset, a step, a separator, a jump, or one that the function has elsewhere."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc import tuning
from cfc.frontends.c.gaps import LOOPS, Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants, written_by
from cfc.ir.components import Component

from .editor import Edit, Editor
from .layout import inserted, statement_span


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap = editor.syntax.origins.get(component)
    if not isinstance(gap, Gap):
        return
    for kind, text in _statements(editor, component, gap):
        edit = Edit(component, kind, *inserted(editor.syntax, gap, text), steps=((gap.site, text),))
        yield editor.with_header(edit, "string.h") if "strcspn" in text or "memset" in text else edit


def _written(editor: Editor, node: Node) -> list[str]:
    return list(dict.fromkeys(editor.text(target) for n in descendants(node) if (target := written_by(n)) is not None))


def _statements(editor: Editor, component: Component, gap: Gap) -> Iterator[tuple[str, str]]:
    """A statement that is right among its neighbours is mostly right at an end of their block, or beside a loop."""
    terms = editor.terms(component)[: tuning.MOST_SUBSTITUTES]
    loop = next((node for node in reversed(gap.around) if isinstance(node, LOOPS)), None)
    owner = gap.around[-2] if len(gap.around) > 1 else None
    if called_name(gap.previous) == "fgets" and arguments_of(gap.previous):
        line = editor.text(arguments_of(gap.previous)[0])
        yield "idiom", f'{line}[strcspn({line}, "\\n")] = 0;'
    if called_name(gap.previous) == "scanf":
        yield "insertion", "getchar();"
    if isinstance(gap.following, LOOPS) or (loop and owner is loop and gap.previous is None):
        changed = _written(editor, gap.following if isinstance(gap.following, LOOPS) else loop)
        for name in changed[: tuning.MOST_SUBSTITUTES]:
            yield from (("reset", f"{name} = {value};") for value in "01")
        arrays = {node.name for node in editor.visible(component) if isinstance(node.type, c_ast.ArrayDecl)}
        for name in dict.fromkeys(name.partition("[")[0] for name in changed) if loop else ():
            yield from [("reset", f"memset({name}, 0, sizeof {name});")] * (name in arrays)
    if isinstance(gap.previous, LOOPS):
        yield from (("reset", f"{name} = 0;") for name in _written(editor, gap.previous) if "[" in name)
    if loop and owner is loop and gap.previous is None:
        for term in terms[: tuning.MOST_TESTED // 2]:
            yield from (
                ("guard", f"if ({term} {test} 0) {jump};") for test in ("==", "<=") for jump in ("continue", "break")
            )
    if editor.divergences and (isinstance(gap.previous, LOOPS) or (loop and owner is loop and gap.following is None)):
        yield from (("separator", f'printf("{text}");') for text in ("\\n", " "))
    if isinstance(gap.following, c_ast.Assignment) and gap.following.op == "=":
        lost = editor.text(gap.following.lvalue)
        yield from (("saving", f"{term} = {lost};") for term in terms[: tuning.MOST_TESTED] if term != lost)
    if gap.following is not None:
        return
    if isinstance(gap.around[-1], c_ast.Case | c_ast.Default):
        yield "fall-through", "break;"
    if loop:
        yield from [("jump", "break;")] + [("jump", "continue;")] * (owner is not loop)
    if owner is None:
        if component.function != "main" and not editor.is_void(component.function):
            yield from (("return", f"return {term};") for term in (*terms, "0", "1"))
        return
    yield "jump", editor.plain_return(component)
    for term in terms:
        is_tested = owner is loop and loop.cond is not None and term in map(editor.text, descendants(loop.cond))
        yield from (("step" if is_tested else "insertion", term + step) for step in ("++;", "--;"))
        yield from (("insertion", f"{term} = {value};") for value in "01")
    simple = (
        n
        for n in descendants(gap.around[0])
        if n in editor.syntax.statements and isinstance(n, c_ast.Assignment | c_ast.FuncCall)
    )
    copies = list(dict.fromkeys(statement_span(editor.syntax, node).text for node in simple))
    yield from (("insertion", text) for text in copies[: tuning.MOST_SUBSTITUTES])
