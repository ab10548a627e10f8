"""Slips in what the rest of the program is built from: a type, a macro's body.

These are no statements, so they have no instructions to relax. Each gets a component only so that an edit has a place.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from pycparser import c_ast

from cfc.edits.editor import DEFINITION, Change, Edit, Editor
from cfc.frontends.c.lexer import Token
from cfc.frontends.c.parser import Node, Syntax
from cfc.frontends.c.tree import ARITHMETIC, arguments_of, called_name, descendants, is_string, is_unary
from cfc.ir.components import Component, Kind
from cfc.source import Span

from .labels import ends_a_table

# Each other type, with its conversions for `scanf` and `printf`.
_WHOLE, _REAL = ("long long", "lld", "lld"), ("double", "lf", "f")
_OTHER_TYPES = {
    "int": (_WHOLE, _REAL),
    "float": (_REAL, ("int", "d", "d")),
    "double": (("int", "d", "d"),),
    "char": (("int", "", ""),),
    "unsigned": (("int", "d", "d"),),
    "unsigned int": (("int", "d", "d"),),
    "unsigned long": (("long", "ld", "ld"),),
    "size_t": (("long", "ld", "ld"),),
    "short": (("int", "d", "d"),),
}
_CONVERSION = re.compile(r"%%|%([-+ #0-9.]*)([hlL]*[a-zA-Z])")
_NEAR = {"<": "> <=", ">": "< >=", "<=": "<", ">=": ">", "+": "-", "-": "+", "*": "/", "/": "*"}
_NEAR |= {"<<": ">>", ">>": "<<", "&": "|", "|": "&", "&&": "||", "||": "&&", "==": "!=", "!=": "=="}
# Any run of signs, so that no part of `->` or `++` is taken for an operator.
_SIGNS = re.compile(r"[-+*/<>&|=!]+")


def add_components(components: list[Component], syntax: Syntax, units: list[list[Node]]) -> None:
    """One for each type that declares numbers, for the last label of each branch of a `switch`, and for each
    macro that computes, or is a number but no `constant`.
    """
    constants = {component.name for component in components if component.kind is Kind.CONSTANT}

    def add(kind: Kind, span: Span, name: str, function: str = "") -> Component:
        components.append(Component(len(components), kind, span, name, function))
        return components[-1]

    for external in (node for unit in units for node in unit):
        function = external.decl.name if isinstance(external, c_ast.FuncDef) else ""
        declared: dict[Span, list[Node]] = defaultdict(list)
        for node in descendants(external):
            is_named = isinstance(node, c_ast.Decl) and node.name not in (None, "main", "argc", "argv")
            if is_named and (basic := _basic(node)):
                token = syntax.token(basic)
                declared[token.span] += [node] * _is_written_out(token)
            if isinstance(node, c_ast.Case) and node.stmts and _is_written_out(keyword := syntax.token(node)):
                syntax.origins[add(Kind.LABEL, keyword.span.through(syntax.span(node.expr)), "", function)] = node
            if ends_a_table(node) and _is_written_out(keyword := syntax.tokens[syntax.statements[node.iftrue][1] + 1]):
                syntax.origins[add(Kind.LABEL, keyword.span, "", function)] = node
        for span, nodes in declared.items():
            if nodes:
                whole = span.through(syntax.token(nodes[-1]).span)
                syntax.origins[add(Kind.TYPE, whole, nodes[0].name, function)] = c_ast.DeclList(nodes)
    for source in dict.fromkeys(token.span.source for token in syntax.tokens if not token.span.source.builtin):
        for definition in DEFINITION.finditer(source.text):
            is_used = len(re.findall(rf"\b{definition[1]}\b", source.text)) > 1
            is_number = definition[3].isdigit() and definition[1] not in constants
            if is_used and (is_number or _SIGNS.search(definition[3], 1)):
                add(Kind.MACRO, Span(source, *definition.span(3)), definition[1])


def _is_written_out(token: Token) -> bool:
    return not token.hidden and not token.span.source.builtin


def _basic(declaration: Node) -> Node:
    type = declaration.type
    while isinstance(type, c_ast.ArrayDecl | c_ast.FuncDecl):
        type = type.type
    is_basic = isinstance(type, c_ast.TypeDecl) and isinstance(type.type, c_ast.IdentifierType)
    return type.type if is_basic and type.type.names != ["void"] else None


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    if component.kind is Kind.MACRO:
        yield from (Edit(component, "macro", component.span, text) for text in _bodies(editor, component.span))
    elif component.kind is Kind.TYPE:
        declarations = editor.syntax.origins[component].decls
        yield from _retypings(editor, component, declarations)
        yield from _other_lifetime(editor, component, declarations)
        yield from _longer_rows(editor, component, declarations)


def _longer_rows(editor: Editor, component: Component, declarations: list[Node]) -> Iterator[Edit]:
    """Going past a row or a member stays inside the whole, so no run reports it."""
    arrays = [node for node in declarations if isinstance(node.type, c_ast.ArrayDecl)]
    rows = (node.type if isinstance(editor.parent(node), c_ast.Struct) else node.type.type for node in arrays)
    lengths = [editor.syntax.span(row.dim) for row in rows if isinstance(row, c_ast.ArrayDecl) and row.dim]
    for text in (" + 1", " * 10") if lengths else ():
        first, *others = ((span._replace(start=span.end), text) for span in lengths)
        yield Edit(component, "size", *first, more=tuple(others))


def _retypings(editor: Editor, component: Component, declarations: list[Node]) -> Iterator[Edit]:
    """A wider type can help only where a number overflows or is narrowed, and a real one where reals are used."""
    basic, words = _basic(declarations[0]), editor.words
    helps = {
        "long long": editor.symptoms.overflows or not words.isdisjoint(("long", "double")),
        "double": basic.names == ["float"] or "/" in words or "/=" in words,
    }
    for other, scanned, printed in _OTHER_TYPES.get(" ".join(basic.names), ()):
        if helps.get(other, basic.names != ["char"] or "getchar" in words):
            formats = _reformatted(editor, component, {node.name for node in declarations}, scanned, printed)
            yield Edit(component, "type", _spelling(editor, basic), other, more=tuple(formats if scanned else ()))


def _spelling(editor: Editor, basic: Node) -> Span:
    first = editor.syntax.extent(basic)[0]
    return editor.syntax.tokens[first].span.through(editor.syntax.tokens[first + len(basic.names) - 1].span)


def _other_lifetime(editor: Editor, component: Component, declarations: list[Node]) -> Iterator[Edit]:
    """Locals that should keep their values between calls, or should not."""
    if component.function in ("", "main") or not all(isinstance(node.init, c_ast.Constant) for node in declarations):
        return
    declaration = declarations[0]
    type = _spelling(editor, _basic(declaration))
    before = editor.syntax.tokens[editor.syntax.extent(_basic(declaration))[0] - 1]
    if before.text == "static":
        yield Edit(component, "lifetime", before.span._replace(end=type.start), "")
    elif not declaration.storage:
        yield Edit(component, "lifetime", type._replace(end=type.start), "static ")


def _reformatted(editor: Editor, component: Component, names: set[str], scanned: str, printed: str) -> Iterator[Change]:
    """The conversions that read or print these variables."""
    function = editor.functions.get(component.function)
    for call in editor.nodes if function is None or component.function in names else descendants(function):
        arguments = arguments_of(call) if called_name(call) in ("scanf", "printf") else []
        if arguments and is_string(arguments[0]):
            span = editor.syntax.span(arguments[0])
            conversions = (match for match in _CONVERSION.finditer(span.text) if match[2])
            for match, argument in zip(conversions, arguments[1:], strict=False):
                if not names.isdisjoint(_typing_names(argument)):
                    where = Span(span.source, span.start + match.start(2), span.start + match.end(2))
                    yield where, scanned if called_name(call) == "scanf" else printed


def _typing_names(node: Node) -> Iterator[str]:
    """The names whose type is that of the expression, or of what it points to."""
    if isinstance(node, c_ast.ID):
        yield node.name
    elif isinstance(node, c_ast.BinaryOp) and node.op in (*ARITHMETIC, "%"):
        yield from (*_typing_names(node.left), *_typing_names(node.right))
    elif is_unary(node, "&") or is_unary(node, "-"):
        yield from _typing_names(node.expr)
    elif isinstance(node, c_ast.ArrayRef | c_ast.StructRef | c_ast.FuncCall):
        yield from _typing_names(node.field if isinstance(node, c_ast.StructRef) else node.name)


def _bodies(editor: Editor, span: Span) -> Iterator[str]:
    definition = DEFINITION.match(span.source.text, span.start - span.column + 1)
    body = bracketed = span.text
    if body.isdigit():
        yield from map(str, (int(body) + 1, 2 * int(body), 10 * int(body)))
        return
    parameters = re.findall(r"\w+", (definition and definition[2]) or "")
    for parameter in parameters:
        bracketed = re.sub(rf"(?<!\()\b{parameter}\b|\b{parameter}\b(?!\))", f"({parameter})", bracketed)
    yield f"({bracketed})"
    yield re.sub(r"(?<![\w.])(\d+)(?=\s*/)", r"\1.0", body)
    for signs in _SIGNS.finditer(body):
        yield from (body[: signs.start()] + other + body[signs.end() :] for other in _NEAR.get(signs[0], "").split())
    for name in re.finditer(r"(\.|->)?\b([A-Za-z_]\w*)", body):
        others = editor.sibling_members(c_ast.ID(name[2])) if name[1] else parameters * (name[2] in parameters)
        yield from (body[: name.start(2)] + other + body[name.end() :] for other in others if other != name[2])
