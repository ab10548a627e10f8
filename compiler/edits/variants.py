"""Many edits as alternatives in one syntax tree, so that one translation serves them all."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

from pycparser import c_ast

from cfc.deadline import NEVER
from cfc.errors import InputError
from cfc.frontends.c.lexer import Token, tokenize
from cfc.frontends.c.lowering.context import Variants
from cfc.frontends.c.parser import Node
from cfc.frontends.c.preprocessor.macros import Macros
from cfc.frontends.c.tree import bases_of, descendants, written_by
from cfc.ir.components import Component
from cfc.options import Options
from cfc.source import Source

from .editor import Edit, Editor


def _tokens(text: str) -> list[Token]:
    return [token for line in tokenize(Source("<edit>", text)) for token in line]


_SEMICOLON, _NO_STATEMENT = _tokens(";"), _tokens(")")


class VariantParser:
    """It notes the edits that leave their expression `without_new_effects`."""

    def __init__(self, editor: Editor, options: Options) -> None:
        self.editor = editor
        self.options = options
        self.without_new_effects: set[Edit] = set()
        typedefs = dict.fromkeys(node.name for node in editor.nodes if isinstance(node, c_ast.Typedef))
        self._opening = "".join(f"typedef int {name};" for name in typedefs) + "void variants(void) {"

    def variants(self, edits: Sequence[Edit]) -> Variants:
        """The expressions that edits give, numbered from 1 in their order. Those of a component are adjacent."""
        # The same statement is often put in many places, and is parsed once.
        texts = {text: edit for edit in edits for _, text in edit.steps if isinstance(text, str)}
        statements = [self._spelled(text, edit) for text, edit in texts.items()]
        statements += (self._expression(edit, *edit.tokens) + _SEMICOLON for edit in edits if edit.tokens)
        variants: Variants = {}
        nodes: Iterator[Node] = iter(self._parsed(statements) if statements else ())
        steps = {text: next(nodes) for text in texts}
        for number, edit in enumerate(edits, 1):
            for site, step in edit.steps:
                variants.setdefault(site, []).append(
                    (number, edit.wrap(steps[step]) if isinstance(step, str) else step)
                )
            if edit.tokens and (node := next(nodes)) is not None:
                root = self.editor.root(edit.component)
                variants.setdefault(root, []).append((number, node))
                if self._effects(node, edit.component) <= self._effects(root, edit.component):
                    self.without_new_effects.add(edit)
        return variants

    def _parsed(self, statements: list[list[Token]]) -> list[Node]:
        """All at once, or else in halves. One that is no statement gives None."""
        with suppress(InputError):
            tokens = [*_tokens(self._opening), *chain.from_iterable(statements), *_tokens("}")]
            if len(items := self.editor.syntax.parse(tokens)[-1].body.block_items) == len(statements):
                return list(items)
        half = len(statements) // 2
        return self._parsed(statements[:half]) + self._parsed(statements[half:]) if half else [None]

    def _expression(self, edit: Edit, start: int, end: int) -> list[Token]:
        """An edit of a macro's argument changes each of its copies, so that macro is expanded afresh."""
        syntax, root, text = self.editor.syntax, self.editor.root(edit.component), edit.text or "0"
        (first, last), whole = syntax.extent(root), syntax.span(root)
        if syntax.tokens[start].hidden and whole.holds(edit.span) and syntax.is_all_of(whole, first, last):
            return self._spelled(whole.edited([(edit.span, text)]), edit)
        return [*syntax.tokens[first:start], *self._spelled(text, edit), *syntax.tokens[end + 1 : last + 1]]

    def _spelled(self, text: str, edit: Edit) -> list[Token]:
        macros = Macros(self.options, NEVER)
        macros.defined = self.editor.syntax.macros
        try:
            return macros.expand(_tokens(text))
        except InputError:
            return _NO_STATEMENT

    def _effects(self, root: Node, component: Component) -> set[str]:
        """The functions that an expression calls, and the variables and arrays that it writes."""
        nodes = list(descendants(root))
        called = {self._text(node.name) for node in nodes if isinstance(node, c_ast.FuncCall)}
        return called | {self._whole(target, component) for node in nodes if (target := written_by(node)) is not None}

    def _whole(self, target: Node, component: Component) -> str:
        """The same for all the elements that a faulty assignment may write in place of this one."""
        for base in bases_of(target):
            if self.editor.scope.has_elements(base, component):
                return (self._whole(base, component) if isinstance(base, c_ast.ArrayRef) else self._text(base)) + "[]"
        return self._text(target)

    def _text(self, node: Node) -> str:
        first, last = self.editor.syntax.extent(node)
        return " ".join(token.text for token in self.editor.syntax.tokens[first : last + 1])
