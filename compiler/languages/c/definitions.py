"""Components for what the rest of a program is built from: a type, a label of a `switch`, a macro's body.

These are no statements, so they have no instructions to relax. Each gets a component only so that an edit has a place.
"""

import re
from collections import defaultdict

from pycparser import c_ast

from cfc.frontends.c.lexer import Token
from cfc.frontends.c.parser import Node, Syntax
from cfc.frontends.c.tree import descendants
from cfc.ir.components import Component, Kind
from cfc.source import Span

# A macro of one line: its name, its parameters and its body.
DEFINITION = re.compile(r"(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)(?:\(([^)\n]*)\))?[ \t]+(\S.*?)[ \t]*(?:/[/*].*)?$")


def add_components(components: list[Component], syntax: Syntax, units: list[list[Node]]) -> None:
    constants = {component.span for component in components if component.kind is Kind.CONSTANT}

    def add(kind: Kind, span: Span, name: str, function: str = "") -> Component:
        components.append(Component(len(components), kind, span, name, function))
        return components[-1]

    for external in (node for unit in units for node in unit):
        function = external.decl.name if isinstance(external, c_ast.FuncDef) else ""
        declared: dict[Span, list[Node]] = defaultdict(list)
        for node in descendants(external):
            is_named = isinstance(node, c_ast.Decl) and node.name not in (None, "main", "argc", "argv")
            if is_named and (basic := basic_type(node)) and _is_written_out(token := syntax.token(basic)):
                declared[token.span].append(node)
            if isinstance(node, c_ast.Case) and _is_written_out(keyword := syntax.token(node)):
                syntax.origins[add(Kind.LABEL, keyword.span.through(syntax.span(node.expr)), "", function)] = node
        for span, nodes in declared.items():
            whole = span.through(syntax.token(nodes[-1]).span)
            syntax.origins[add(Kind.TYPE, whole, nodes[0].name, function)] = c_ast.DeclList(nodes)
    used = frozenset[str]().union(*{token.hidden for token in syntax.tokens})
    for source in dict.fromkeys(token.span.source for token in syntax.tokens if not token.span.source.builtin):
        for definition in DEFINITION.finditer(source.text):
            if definition[1] in used and (body := Span(source, *definition.span(3))) not in constants:
                add(Kind.MACRO, body, definition[1])


def _is_written_out(token: Token) -> bool:
    return not token.hidden and not token.span.source.builtin


def basic_type(declaration: Node) -> Node:
    """The words that name the type of a number, of an array of them or of a function's result."""
    type = declaration.type
    while isinstance(type, c_ast.ArrayDecl | c_ast.FuncDecl):
        type = type.type
    is_basic = isinstance(type, c_ast.TypeDecl) and isinstance(type.type, c_ast.IdentifierType)
    return type.type if is_basic and type.type.names != ["void"] else None
