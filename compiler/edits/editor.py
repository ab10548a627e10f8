"""What every kind of edit knows about the program."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pycparser import c_ast

from cfc import tuning
from cfc.errors import InputError
from cfc.execution.programs.divergence import Divergence
from cfc.frontends.c.lexer import Token, tokenize
from cfc.frontends.c.lowering.context import Variants
from cfc.frontends.c.parser import Node, Syntax
from cfc.frontends.c.tree import descendants, written_by
from cfc.ir.components import Component
from cfc.source import Source, Span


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


class Editor:
    def __init__(
        self, syntax: Syntax, units: list[list[Node]], likely_numbers: Sequence[str], divergences: Sequence[Divergence]
    ) -> None:
        """`likely_numbers` are worth trying in place of any large constant."""
        self.likely_numbers = likely_numbers
        self.divergences = divergences
        self.without_new_effects: set[Edit] = set()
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

    def visible(self, component: Component) -> list[Node]:
        function = self.functions.get(component.function)
        nodes = [*(descendants(function) if function else ()), *self.externals]
        return [node for node in nodes if isinstance(node, c_ast.Decl) and not isinstance(node.type, c_ast.FuncDecl)]

    def nearby_numbers(self, text: str) -> list[str]:
        if not re.fullmatch(r"0|[1-9][0-9]{0,17}", text):
            return ["0", "1"]
        value = int(text)
        likely = [int(number) for number in self.likely_numbers if value > 9 and value < 2 * int(number) < 4 * value]
        others = value + 1, value - 1, 0, 1, 2, value * 10, value // 10, *likely[: tuning.MOST_SUBSTITUTES]
        return [str(other) for other in dict.fromkeys(others) if other != value]

    def _effects(self, root: Node) -> set[str]:
        """The functions that an expression calls, and the variables and arrays that it writes."""
        found = set()
        for node in descendants(root):
            target = node.name if isinstance(node, c_ast.FuncCall) else written_by(node)
            while isinstance(target, c_ast.ArrayRef):
                target = target.name
            if target is not None:
                first, last = self.syntax.extent(target)
                found.add(" ".join(token.text for token in self.syntax.tokens[first : last + 1]))
        return found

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
                root = self.root(edit.component)
                variants.setdefault(root, []).append((number, node))
                if self._effects(node) <= self._effects(root):
                    self.without_new_effects.add(edit)
        return variants
