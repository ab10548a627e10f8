"""Small edits of a component: the slips that people make, undone."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from pycparser import c_ast

from cfc.errors import InputError
from cfc.frontends.c.lexer import Token, tokenize
from cfc.frontends.c.lowering.context import Variants
from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.parser import Node, Syntax
from cfc.frontends.c.tree import SCANNERS, arguments_of, called_name, descendants, is_string, is_unary, written_by
from cfc.ir.components import Component, Kind
from cfc.source import Source, Span

_FAMILIES = ("< <= > >= == !=", "+ - * / %", "&& ||", "& | ^", "<< >>", "= += -= *= /=", "++ --")
_SIBLINGS = {operator: family.split() for family in _FAMILIES for operator in family.split()}
_SLIPS = {"<": ["<="], "<=": ["<"], ">": [">="], ">=": [">"], "&&": ["||"], "||": ["&&"], "&": ["&&"], "|": ["||"]}
_WIDER_TYPES = {"int": ("double", "long"), "float": ("double", "int"), "char": ("int",), "short": ("int",)}
_MOST_SUBSTITUTES, _MOST_REORDERED = 12, 6


class Edit(NamedTuple):
    """Put `text` in place of `span`. `kind` says what sort of slip it undoes.

    If `tokens`, the first and last that it replaces, is set, it changes only the component's expression.
    """

    component: Component
    kind: str
    span: Span
    text: str
    tokens: tuple[int, int] | None = None


def _tokens(text: str, encoding: str = "utf-8") -> list[Token]:
    return [token for line in tokenize(Source("<edit>", text, encoding)) for token in line]


def _reorderings(items: list[str]) -> Iterator[list[str]]:
    """One item swapped with another, or moved."""
    for i, j in combinations(range(len(items) if len(items) <= _MOST_REORDERED else 0), 2):
        yield [*items[:i], items[j], *items[i + 1 : j], items[i], *items[j + 1 :]]
        yield [*items[:i], items[j], *items[i:j], *items[j + 1 :]]
        yield [*items[:i], *items[i + 1 : j + 1], items[i], *items[j + 1 :]]


class Editor:
    def __init__(self, syntax: Syntax, units: list[list[Node]], likely_numbers: Sequence[str]) -> None:
        """`likely_numbers` are worth trying in place of any large constant."""
        self.likely_numbers = likely_numbers
        self.syntax = syntax
        self.externals = [node for unit in units for node in unit]
        self.nodes = [node for external in self.externals for node in descendants(external)]
        self.functions = {node.decl.name: node for node in self.externals if isinstance(node, c_ast.FuncDef)}
        self.macros = {token.constant.name: token.text for token in syntax.tokens if token.constant}

    def root(self, component: Component) -> Node:
        """The expression of a component, if it has one."""
        node = self.syntax.origins.get(component)
        node = node.init if isinstance(node, c_ast.Decl) else node
        return None if isinstance(node, c_ast.InitList) else node

    def replacing(self, component: Component, kind: str, node: Node, text: str) -> Edit:
        return Edit(component, kind, self.syntax.span(node), text, self.syntax.extent(node))

    def edits(self, component: Component) -> Iterator[Edit]:
        root, span = self.root(component), component.span
        if root is not None:
            for node in descendants(root):
                yield from self._of_expression(component, node)
            if component.kind is Kind.CONDITION:
                yield self.replacing(component, "negation", root, f"!({self.syntax.span(root).text})")
                yield from self._stray_semicolon(component, root)
            elif component.kind in (Kind.ASSIGNMENT, Kind.CALL, Kind.OUTPUT, Kind.INPUT):
                yield self.replacing(component, "removal", root, "")
        if component.kind is Kind.JUMP:
            yield Edit(component, "removal", span, ";")
            yield Edit(component, "operator", span, "continue;" if span.text.startswith("break") else "break;")
        elif component.kind is Kind.CONSTANT:
            yield from (Edit(component, "constant", span, text) for text in self._nearby_numbers(span.text))
        elif component.kind is Kind.SIZE and span.text.endswith("]"):
            end = Span(span.source, span.end - 1, span.end - 1)
            yield from (Edit(component, "size", end, text) for text in (" + 1", " * 2", " * 10"))
        elif component.kind is Kind.DECLARATION:
            yield from self._initialisers(component)
        if isinstance(declaration := self.syntax.origins.get(component), c_ast.Decl):
            yield from self._retypings(component, declaration)

    def _of_expression(self, component: Component, node: Node) -> Iterator[Edit]:
        def text(part: Node) -> str:
            return self.syntax.span(part).text

        if isinstance(node, c_ast.BinaryOp | c_ast.Assignment):
            left, right = (node.left, node.right) if isinstance(node, c_ast.BinaryOp) else (node.lvalue, node.rvalue)
            index = self.syntax.extent(left)[1] + 1
            is_test = component.kind is not Kind.ASSIGNMENT
            slips = (
                ["=="] * is_test
                if node.op == "="
                else ["="] * (not is_test)
                if node.op == "=="
                else _SLIPS.get(node.op, [])
            )
            for operator in dict.fromkeys((*slips, *_SIBLINGS.get(node.op, ()))):
                if operator != node.op:
                    kind = "near operator" if operator in slips else "operator"
                    yield Edit(component, kind, self.syntax.tokens[index].span, operator, (index, index))
            if node.op in ("&&", "||") and text(node).count(node.op) > 1:
                yield self.replacing(component, "near operator", node, text(node).replace(node.op, slips[0]))
            if node.op in ("&&", "||", "+", "-", "*", "/"):
                yield from (self.replacing(component, "operand", node, text(kept)) for kept in (left, right))
            if node.op in ("+", "-", "*", "/"):
                yield from (self.replacing(component, "variable", node, call) for call in self._queries(component))
            if node.op == "/":
                yield self.replacing(component, "cast", right, f"(double)({text(right)})")
            if node.op in ("/", "*") and isinstance(left, c_ast.ID | c_ast.ArrayRef):
                yield self.replacing(component, "cast", left, f"(long){text(left)}")
            if node.op in ("<", "<=", ">", ">=", "=") and not isinstance(right, c_ast.ID | c_ast.Constant):
                yield from (self.replacing(component, "offset", right, f"{text(right)} {sign} 1") for sign in "+-")
        elif is_unary(node, "!", "-"):
            yield self.replacing(component, "negation", node, text(node.expr))
        elif written_by(node) is not None:
            opposite = "--" if "+" in node.op else "++"
            yield self.replacing(component, "operator", node, text(node).replace(node.op.lstrip("p"), opposite))
        elif isinstance(node, c_ast.Constant) and not is_string(node):
            yield from (self.replacing(component, "constant", node, other) for other in self._other_constants(node))
        elif isinstance(node, c_ast.FuncCall):
            yield from self._of_call(component, node)
        elif isinstance(node, c_ast.ID):
            yield from (
                self.replacing(component, "variable", node, name) for name in self._other_names(component, node.name)
            )
            if node.name not in self.functions and any(d.name == node.name for d in self._visible(component)):
                yield from (self.replacing(component, "variable", node, call) for call in self._queries(component))
                yield from (self.replacing(component, "offset", node, f"({node.name} {sign} 1)") for sign in "+-")

    def _of_call(self, component: Component, call: Node) -> Iterator[Edit]:
        arguments = arguments_of(call)
        texts = [self.syntax.span(argument).text for argument in arguments]
        first = int(bool(arguments) and is_string(arguments[0]))
        for argument, text in zip(arguments[first:], texts[first:], strict=True):
            if not is_unary(argument, "&") and called_name(call) in (*SCANNERS, *self.functions):
                yield self.replacing(component, "address", argument, f"&{text}")
        for order in _reorderings(texts[first:]):
            yield self.replacing(component, "order", call.args, ", ".join([*texts[:first], *order]))

    def _visible(self, component: Component) -> list[Node]:
        function = self.functions.get(component.function)
        nodes = [*(descendants(function) if function else ()), *self.externals]
        return [node for node in nodes if isinstance(node, c_ast.Decl) and not isinstance(node.type, c_ast.FuncDecl)]

    def _queries(self, component: Component) -> list[str]:
        """Calls of the functions that take nothing, which a value may have been written instead of."""
        names = [name for name, node in self.functions.items() if not parameters_of(node.decl.type)]
        return [f"{name}()" for name in names if name not in ("main", component.function)][:_MOST_SUBSTITUTES]

    def _other_names(self, component: Component, name: str) -> list[str]:
        """Variables that are declared like this one, or the other functions."""
        if name in self.functions:
            return [other for other in self.functions if other not in (name, "main")][:_MOST_SUBSTITUTES]
        is_scalar = {node.name: isinstance(node.type, c_ast.TypeDecl) for node in self._visible(component) if node.name}
        return [other for other in is_scalar if other != name and is_scalar[other] == is_scalar.get(name)][
            :_MOST_SUBSTITUTES
        ]

    def _nearby_numbers(self, text: str) -> list[str]:
        if not re.fullmatch(r"0|[1-9][0-9]{0,17}", text):
            return ["0", "1"]
        value = int(text)
        likely = [int(number) for number in self.likely_numbers if value > 9 and value < 2 * int(number) < 4 * value]
        others = value + 1, value - 1, 0, 1, 2, value * 10, value // 10, *likely[:_MOST_SUBSTITUTES]
        return [str(other) for other in dict.fromkeys(others) if other != value]

    def _other_constants(self, node: Node) -> list[str]:
        if self.syntax.token(node).hidden:
            name = self.syntax.span(node).text
            return [
                *[other for other in self.macros if other != name][:_MOST_SUBSTITUTES],
                f"({name} + 1)",
                f"({name} - 1)",
            ]
        similar = (
            n for n in self.nodes if isinstance(n, c_ast.Constant) and (n.type == "char") == (node.type == "char")
        )
        used = list(dict.fromkeys(n.value for n in similar if not is_string(n)))[:_MOST_SUBSTITUTES]
        if node.type == "char":
            others = [*used, r"'\n'", r"'\0'", "' '", "(-1)", node.value.strip("'") if node.value[1].isdigit() else "0"]
        else:
            others = [*self._nearby_numbers(node.value), *used, f"'{node.value}'" if len(node.value) == 1 else "0"]
        return [other for other in dict.fromkeys(others) if other != node.value]

    def _stray_semicolon(self, component: Component, condition: Node) -> Iterator[Edit]:
        for node in self.nodes:
            if isinstance(node, c_ast.If | c_ast.While | c_ast.For) and node.cond is condition:
                body = node.iftrue if isinstance(node, c_ast.If) else node.stmt
                if isinstance(body, c_ast.EmptyStatement):
                    yield Edit(component, "semicolon", self.syntax.token(body).span, "")

    def _initialisers(self, component: Component) -> Iterator[Edit]:
        node, tokens = self.syntax.origins[component], self.syntax.tokens
        index, depth = self.syntax.tokens.index(self.syntax.token(node), max(node.coord.line - 8, 0)), 0
        while index + 1 < len(tokens) and (depth > 0 or tokens[index + 1].text not in ",;"):
            index += 1
            depth += (tokens[index].text == "[") - (tokens[index].text == "]")
        end = Span(tokens[index].span.source, tokens[index].span.end, tokens[index].span.end)
        for value in ("{0}",) if isinstance(node.type, c_ast.ArrayDecl) else ("0", "1"):
            yield Edit(component, "initialiser", end, f" = {value}")

    def _retypings(self, component: Component, declaration: Node) -> Iterator[Edit]:
        if isinstance(declaration.type, c_ast.TypeDecl) and isinstance(declaration.type.type, c_ast.IdentifierType):
            token = self.syntax.token(declaration.type.type)
            yield from (Edit(component, "type", token.span, other) for other in _WIDER_TYPES.get(token.text, ()))

    def variants(self, edits: Sequence[Edit]) -> Variants:
        """The expressions that edits give, numbered from 1 in their order. Those of a component are adjacent."""
        typedefs = [node.name for node in self.nodes if isinstance(node, c_ast.Typedef)]
        opening = _tokens("".join(f"typedef int {name};" for name in dict.fromkeys(typedefs)) + "void variants(void) {")
        semicolon, closing = _tokens("; }")
        statements = []
        for edit in edits:
            assert edit.tokens
            first, last = self.syntax.extent(self.root(edit.component))
            replacement = _tokens(edit.text or "0", edit.span.source.encoding)
            replacement = [_tokens(self.macros[t.text])[0] if t.text in self.macros else t for t in replacement]
            tokens = self.syntax.tokens
            statements.append(
                [*tokens[first : edit.tokens[0]], *replacement, *tokens[edit.tokens[1] + 1 : last + 1], semicolon]
            )

        def parsed(group: list[list[Token]]) -> list[Node]:
            try:
                items = self.syntax.parse([*opening, *(token for tokens in group for token in tokens), closing])[
                    -1
                ].body.block_items
                if len(items) == len(group):
                    return list(items)
            except InputError:
                pass
            return parsed(group[: len(group) // 2]) + parsed(group[len(group) // 2 :]) if len(group) > 1 else [None]

        variants: Variants = {}
        for number, (edit, node) in enumerate(zip(edits, parsed(statements) if edits else [], strict=True), 1):
            if node is not None:
                variants.setdefault(self.root(edit.component), []).append((number, node))
        return variants
