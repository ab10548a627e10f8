"""The members of a record are set one after another, and one of them is easily left out."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.formulas import formulas
from cfc.edits.layout import inserting
from cfc.edits.terms import NUMBERS, TEXT
from cfc.frontends.c.gaps import Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants, written_by
from cfc.ir.components import Component


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap = editor.syntax.origins.get(component)
    if not isinstance(gap, Gap):
        return
    for statement in (*_left_out(editor, component, gap), *_copied_into_its_room(editor, gap.previous)):
        edit = inserting(editor.syntax, component, "missing member", statement)
        yield editor.with_header(edit, "string.h") if statement.startswith("strcpy") else edit


def _member_set_by(statement: Node) -> Node:
    is_a_copy = called_name(statement) in ("strcpy", "strncpy") and arguments_of(statement)
    target = arguments_of(statement)[0] if is_a_copy else getattr(statement, "op", "") == "=" and written_by(statement)
    return target if isinstance(target, c_ast.StructRef) else None


def _left_out(editor: Editor, component: Component, gap: Gap) -> Iterator[str]:
    """Each is put where the order of the declaration has it."""
    previous, following = _member_set_by(gap.previous), _member_set_by(gap.following)
    for whole, node in {_whole(editor, each): each for each in (previous, following) if each}.items():
        members = editor.scope.members_beside(node, component)
        places = {whole + name: place for place, name in enumerate(members)}
        start = places.get(editor.text(previous), -1) + 1 if previous else 0
        end = places.get(editor.text(following)) if following else None
        named = {editor.text(each) for each in descendants(gap.around[-1]) if isinstance(each, c_ast.StructRef)}
        for member in (name for name in list(members)[start:end] if whole + name not in named):
            yield from _settings(editor, component, whole, member, members[member])


def _whole(editor: Editor, member: Node) -> str:
    return editor.text(member.name) + str(member.type)


def _settings(editor: Editor, component: Component, whole: str, member: str, sort: str) -> Iterator[str]:
    """From its namesake first."""
    if sort == TEXT:
        form, values = "strcpy({}, {});", editor.scope.texts(component)
    else:
        terms = (*editor.scope.named(component)[: tuning.MOST_TESTED], *formulas(editor, component))
        form, values = "{} = {};", ["0" if sort in NUMBERS else "NULL", *(t.text for t in terms if t.sort == sort)]
        values += (term.text for term in editor.scope.named(component) if term.text == member)
    for value in sorted(dict.fromkeys(values), key=lambda value: value != member)[: tuning.MOST_SUBSTITUTES]:
        yield form.format(whole + member, value)


def _copied_into_its_room(editor: Editor, statement: Node) -> Iterator[str]:
    """The text for whose length memory has just been allocated."""
    if (target := written_by(statement)) is not None:
        for call in (node for node in descendants(statement) if called_name(node) in ("malloc", "calloc")):
            lengths = (node for node in descendants(call) if called_name(node) == "strlen" and arguments_of(node))
            yield from (f"strcpy({editor.text(target)}, {editor.text(arguments_of(node)[0])});" for node in lengths)
