"""Many edits as alternatives in one syntax tree, so that one translation serves them all."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

from pycparser import c_ast

from cfc.deadline import NEVER
from cfc.errors import InputError
from cfc.frontends.c.lexer import Token
from cfc.frontends.c.lowering.context import Variants
from cfc.frontends.c.parser import Node
from cfc.frontends.c.preprocessor.macros import Macros
from cfc.frontends.c.tree import bases_of, descendants, written_by
from cfc.ir.components import Kind
from cfc.options import Options

from .edits import CEdit
from .matching import followers
from .outline import Outline
from .pieces import GAP, STATEMENT
from .spelling import lexed

_WITH_A_VALUE = (Kind.CONDITION, Kind.RETURN, Kind.INITIALISER, Kind.ASSIGNMENT)


def tokens_of(edit: CEdit) -> list[Token]:
    """Of its unit, as edited."""
    unit = edit.unit or edit.parts[0][0].piece
    tokens, at = list[Token](), unit.first
    for match, parts in edit.parts:
        tokens += chain(unit.file.tokens[at : match.piece.first], *map(lexed, parts))
        at = match.last + 1
    return tokens + unit.file.tokens[at : unit.last + 1]


class VariantParser:
    def __init__(self, outline: Outline, options: Options) -> None:
        self.outline = outline
        self.options = options
        self.opening = lexed(
            "".join(f"typedef int {name};" for name in outline.sorts.typedefs) + "void variants(void) {"
        )

    def variants(self, edits: Sequence[CEdit]) -> tuple[Variants, dict[CEdit, int], set[CEdit]]:
        """With the number of each edit that is C, and those whose faulty component could do all that they do."""
        units = {unit: index for index, unit in enumerate(dict.fromkeys(edit.unit for edit in edits))}
        texts = {edit: self._statement(edit) for edit in sorted(edits, key=lambda edit: units[edit.unit])}
        # The same statement is often put in many places, and is parsed once.
        keys = {edit: tuple(token.text for token in tokens) for edit, tokens in texts.items()}
        distinct = {keys[edit]: tokens for edit, tokens in texts.items()}
        nodes = dict(zip(distinct, self._parsed(list(distinct.values())), strict=True))
        variants: Variants = {}
        numbers, covered = dict[CEdit, int](), set()
        for edit, node in ((edit, nodes[key]) for edit, key in keys.items() if nodes[key] is not None):
            unit = edit.unit
            assert unit
            number = numbers[edit] = len(numbers) + 1
            site = (
                unit.node.site if unit.form == GAP else (unit.node, "instead") if unit.form == STATEMENT else unit.node
            )
            variants.setdefault(site, []).append((number, node))
            for taken in followers(self.outline, unit)[1:] if unit.form == STATEMENT else ():
                if taken.last <= edit.parts[0][0].last:
                    variants.setdefault((taken.node, "instead"), []).append((number, None))
            if site is unit.node and self._is_covered(edit, unit.node, node):
                covered.add(edit)
        return variants, numbers, covered

    def _statement(self, edit: CEdit) -> list[Token]:
        macros = Macros(self.options, NEVER)
        macros.defined = self.outline.syntax.macros
        try:
            tokens = macros.expand(tokens_of(edit))
        except InputError:
            return list(lexed(")"))
        is_a_block = edit.unit and edit.unit.form in (GAP, STATEMENT)
        return [*lexed("{"), *tokens, *lexed("}")] if is_a_block else [*tokens, *lexed(";")]

    def _parsed(self, statements: list[list[Token]]) -> list[Node]:
        """All at once, or else in halves. One that is no statement gives None."""
        with suppress(InputError):
            tokens = [*self.opening, *chain.from_iterable(statements), *lexed("}")]
            if len(items := self.outline.syntax.parse(tokens)[-1].body.block_items or ()) == len(statements):
                return list(items)
        half = len(statements) // 2
        return self._parsed(statements[:half]) + self._parsed(statements[half:]) if half else [None]

    def _is_covered(self, edit: CEdit, root: Node, variant: Node) -> bool:
        origin = self.outline.syntax.origins.get(edit.component)
        is_its_own = root is (origin.init if isinstance(origin, c_ast.Decl) else origin)
        return (
            is_its_own
            and edit.component.kind in _WITH_A_VALUE
            and self._effects(variant, edit) <= self._effects(root, edit)
        )

    def _effects(self, root: Node, edit: CEdit) -> set[str]:
        """The calls that an expression makes, and the variables and arrays that it writes."""
        nodes = list(descendants(root))
        called = {self._text(node.name) for node in nodes if isinstance(node, c_ast.FuncCall)}
        return called | {self._whole(target, edit) for node in nodes if (target := written_by(node)) is not None}

    def _whole(self, target: Node, edit: CEdit) -> str:
        """The same for all the elements that a faulty assignment may write in place of this one."""
        for base in bases_of(target):
            if self.outline.sort(base, edit.component).startswith("*"):
                return (self._whole(base, edit) if isinstance(base, c_ast.ArrayRef) else self._text(base)) + "[]"
        return self._text(target)

    def _text(self, node: Node) -> str:
        first, last = self.outline.syntax.extent(node)
        return " ".join(token.text for token in self.outline.syntax.tokens[first : last + 1])
