"""Slips with pointers and what they lead to: the wrong link, a missing test before an access, a wrong size."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.terms import NUMBERS
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants, index_in, is_string, is_unary, written_by
from cfc.ir.components import Component, Kind

# The place of the number of bytes among the arguments.
_SIZES = {"malloc": 0, "calloc": 1, "realloc": 1, "memcpy": 2, "memmove": 2, "memset": 2, "qsort": 2}
_BAD_ACCESSES = {"out-of-bounds", "null-pointer", "uninitialised-read"}


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root = editor.root(component)
    for node in descendants(root) if root is not None else ():
        yield from _other_links(editor, component, node)
        if called_name(node) in _SIZES and len(arguments_of(node)) > _SIZES[called_name(node)]:
            yield from _sizes(editor, component, node)
        elif called_name(node) == "strtok" and len(arguments_of(node)) == 2:
            yield from _tokens(editor, component, node)
    if getattr(root, "op", "") == "=" and isinstance(root.lvalue, c_ast.ID) and is_unary(root.rvalue, "&"):
        # The pointer is bent, where what it points to should change.
        yield editor.replacing(component, "address", root, f"*{root.lvalue.name} = {editor.text(root.rvalue.expr)}")
    if root is not None and component.kind is Kind.CONDITION and not _BAD_ACCESSES.isdisjoint(editor.symptoms.flaws):
        yield from _tested_first(editor, component, root)


def _other_links(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """Another pointer of the same type: `p` or `NULL` for `p->next`, or the reverse."""
    is_null = editor.text(node) == "NULL" and getattr(parent := editor.parent(node), "rvalue", None) is node
    sort = editor.scope.sort_of(parent.lvalue if is_null else node, component)
    if sort is not None and sort not in NUMBERS:
        alike = [term for term in editor.scope.every(component) if term.sort == sort][: tuning.MOST_SUBSTITUTES]
        is_target = written_by(editor.root(component)) is node
        for term in alike:
            yield editor.replacing(component, "target" if is_target else "link", node, term.text)
        if not is_target and not isinstance(node, c_ast.ID):
            yield editor.replacing(component, "link", node, "NULL")


def _tokens(editor: Editor, component: Component, call: Node) -> Iterator[Edit]:
    """It starts afresh in each turn, or lacks a delimiter that the input has."""
    text, delimiters = arguments_of(call)
    if editor.loops_around(call):
        yield editor.replacing(component, "idiom", text, "NULL")
    if is_string(delimiters):
        own = editor.text(delimiters)[1:-1]
        for more in (r"\n", " ", r"\t", *editor.inputs.in_every_failing(r"[,;:.|/!?-]")):
            texts = (f'"{own}{more}"', f'"{more}"') if more not in own else ()
            yield from (editor.replacing(component, "characters", delimiters, each) for each in texts)


def _sizes(editor: Editor, component: Component, call: Node) -> Iterator[Edit]:
    """A count of elements given for one of bytes, the size of another type, or no room for the end of a string."""
    name, target = called_name(call), written_by(editor.root(component))
    size, pointer = arguments_of(call)[_SIZES[name]], component.name if target is None else editor.operand(target)
    pointer = pointer if name.endswith("alloc") else editor.operand(arguments_of(call)[0])
    text, measures = editor.text(size), [node for node in descendants(size) if is_unary(node, "sizeof")]
    if "strlen" in text:
        yield editor.replacing(component, "idiom", size, f"{text} + 1")
    elif pointer and not measures:
        yield editor.replacing(component, "idiom", size, f"{editor.operand(size)} * sizeof *{pointer}")
    for node in measures:
        if isinstance(node.expr, c_ast.Typename) and isinstance(node.expr.type, c_ast.PtrDecl):
            yield editor.replacing(component, "idiom", node, editor.text(node).rpartition("*")[0].rstrip() + ")")
        elif pointer:
            yield editor.replacing(component, "idiom", node, f"sizeof *{pointer}")
        if name.startswith("mem") and pointer.isidentifier():
            yield editor.replacing(component, "idiom", node, f"sizeof {pointer}")
    if name == "malloc" and "uninitialised-read" in editor.symptoms.flaws:
        yield editor.replacing(component, "zeroing", call, f"calloc(1, {text})")


def _tested_first(editor: Editor, component: Component, root: Node) -> Iterator[Edit]:
    """The test that keeps an access of the condition valid is missing, or comes after the access."""
    whole, tests = editor.conjunct(root), []
    bounds = [term for term in editor.terms(component) if term.isidentifier()][: tuning.MOST_TESTED // 2]
    for node in descendants(root):
        if isinstance(node, c_ast.StructRef) and node.type == "->":
            tests.append(f"{editor.text(node.name)} != NULL")
        elif not isinstance(index_in(node), c_ast.Constant | None):
            index = editor.text(index_in(node))
            tests += [f"{index} >= 0", *(f"{index} < {bound}" for bound in bounds if bound != index)]
    yield from (editor.replacing(component, "test first", root, f"{test} && {whole}") for test in tests)
    if isinstance(root, c_ast.BinaryOp) and root.op in ("&&", "||"):
        yield editor.replacing(
            component, "order", root, f"{editor.text(root.right)} {root.op} {editor.text(root.left)}"
        )
