"""Slips of a whole statement: one too many, the wrong jump, a condition the wrong way round."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserted, removed, statement_span
from cfc.edits.smells import stray_semicolons
from cfc.frontends.c.gaps import JUMPS
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import called_name, descendants
from cfc.ir.components import Component, Kind


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root, span = editor.root(component), component.span
    if root is not None and component.kind is Kind.CONDITION:
        yield editor.replacing(component, "negation", root, f"!{editor.operand(root)}")
        if owner := editor.tested_by(root):
            yield from _stray_semicolon(editor, component, owner)
            yield from _other_keyword(editor, component, owner)
            yield from _without_else(editor, component, owner)
    elif root is not None and component.kind in (Kind.ASSIGNMENT, Kind.CALL, Kind.OUTPUT, Kind.INPUT):
        removal = editor.replacing(component, "print removal" if component.kind is Kind.OUTPUT else "removal", root, "")
        yield removal._replace(cleared=removed(editor.syntax, root)[0]) if _is_in_a_block(editor, root) else removal
        yield from _safeguards(editor, component, root)
        yield from _checked_read(editor, component, root)
    elif root is not None and component.kind is Kind.RETURN:
        yield from _early_return(editor, component, root)
    elif component.kind is Kind.JUMP:
        jumps = (node for node in editor.nodes if isinstance(node, JUMPS) and node in editor.syntax.statements)
        node = next((node for node in jumps if editor.syntax.span(node) == span), None)
        other = "continue;" if span.text.startswith("break") else "break;"
        if node:
            yield _without_jump(editor, component, node)
        for text in (other, editor.plain_return(component)):
            yield Edit(component, "jump", span, text, steps=(((node, "instead"), text),) if node else ())


def _is_in_a_block(editor: Editor, statement: Node) -> bool:
    """Any other must leave a `;` when it goes."""
    return statement in editor.syntax.statements and isinstance(editor.parent(statement), c_ast.Compound)


def _without_jump(editor: Editor, component: Component, jump: Node) -> Edit:
    syntax = editor.syntax
    change = removed(syntax, jump) if _is_in_a_block(editor, jump) else (statement_span(syntax, jump), ";")
    return Edit(component, "removal", *change, steps=(((jump, "instead"), None),))


def _early_return(editor: Editor, component: Component, value: Node) -> Iterator[Edit]:
    """One that ends a loop before it has seen everything."""
    node = editor.parent(value)
    if isinstance(node, c_ast.Return) and node in editor.syntax.statements and editor.loops_around(node):
        yield _without_jump(editor, component, node)
        yield from _after_the_loop(editor, component, node)


def _after_the_loop(editor: Editor, component: Component, jump: Node) -> Iterator[Edit]:
    """The verdict of an `else`, which is due only when no turn has given the other one."""
    syntax, ifs = editor.syntax, (node for node in editor.nodes if isinstance(node, c_ast.If) and node.iffalse)
    owner = next((node for node in ifs if jump is node.iffalse or list(node.iffalse) == [jump]), None)
    loop = editor.loops_around(jump)[0]
    if owner and owner.iftrue in syntax.statements and (gap := editor.gaps.get((loop, "after"))):
        first, last, verdict = (statement_span(syntax, node) for node in (owner.iftrue, owner, jump))
        is_there = gap.following in syntax.statements and statement_span(syntax, gap.following).text == verdict.text
        if isinstance(gap.following, c_ast.Return) and not is_there:
            return
        arrival = () if is_there else (inserted(syntax, gap, verdict.text),)
        yield Edit(component, "early verdict", last._replace(start=first.end), "", more=arrival)


def _without_else(editor: Editor, component: Component, owner: Node) -> Iterator[Edit]:
    """A test that should be made whatever the one before it found."""
    if getattr(editor.parent(owner), "iffalse", None) is owner:
        first = editor.syntax.statements.get(owner, (0, 0))[0]
        keyword, following = editor.syntax.tokens[first - 1], editor.syntax.tokens[first]
        if keyword.text == "else" and not keyword.hidden:
            yield Edit(component, "stray else", keyword.span._replace(end=following.span.start), "")


def _safeguards(editor: Editor, component: Component, root: Node) -> Iterator[Edit]:
    for node in descendants(root) if root in editor.syntax.statements else ():
        if isinstance(node, c_ast.BinaryOp | c_ast.Assignment) and node.op in ("/", "%", "/=", "%="):
            divisor = node.right if isinstance(node, c_ast.BinaryOp) else node.rvalue
            if not isinstance(divisor, c_ast.Constant):
                yield guarded(editor, component, "safeguard", f"{editor.text(divisor)} != 0")


def guarded(editor: Editor, component: Component, kind: str, test: str) -> Edit:
    root = editor.root(component)
    span = statement_span(editor.syntax, root)
    steps = (((root, "instead"), f"if ({test}) {span.text}"),)
    return Edit(component, kind, span._replace(end=span.start), f"if ({test}) ", steps=steps)


def _checked_read(editor: Editor, component: Component, call: Node) -> Iterator[Edit]:
    """`feof` is true only once a read has failed, so a loop that tests it uses the last value twice."""
    loops = (loop for loop in editor.loops_around(call) if isinstance(loop, c_ast.While))
    failure = {"scanf": "< 1", "fscanf": "< 1", "fgets": "== NULL"}.get(called_name(call))
    if failure and call in editor.syntax.statements and any("feof" in editor.text(loop.cond) for loop in loops):
        yield Edit(
            component, "idiom", statement_span(editor.syntax, call), f"if ({editor.text(call)} {failure}) break;"
        )


def _stray_semicolon(editor: Editor, component: Component, owner: Node) -> Iterator[Edit]:
    """Whoever writes one mostly writes them all."""
    if owner in editor.without_a_body:
        edit = Edit(component, "semicolon", editor.syntax.tokens[editor.syntax.statements[owner][1]].span, "")
        yield edit
        if (strays := stray_semicolons(editor)).pop(owner.cond, None) and strays:
            yield edit._replace(more=tuple((span, "") for span in strays.values()))


def _other_keyword(editor: Editor, component: Component, owner: Node) -> Iterator[Edit]:
    """`if` for `while`, or the reverse. The body of a loop changes what it tests."""
    if isinstance(owner, c_ast.While):
        keyword, other = "if", c_ast.If(owner.cond, owner.stmt, None, owner.coord)
    elif isinstance(owner, c_ast.If) and owner.iffalse is None:
        keyword, other = "while", c_ast.While(owner.cond, owner.iftrue, owner.coord)
    else:
        return
    written = set(editor.written(other))
    if owner in editor.syntax.statements and not written.isdisjoint(map(editor.text, descendants(owner.cond))):
        yield Edit(component, "keyword", editor.syntax.token(owner).span, keyword, steps=(((owner, "instead"), other),))
