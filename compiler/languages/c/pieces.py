"""A program as it was written: its tokens before preprocessing, and the runs of them that are whole nodes."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

from pycparser import c_ast

from cfc.errors import InputError
from cfc.frontends.c.lexer import Token, tokenize
from cfc.frontends.c.parser import Node, Syntax
from cfc.frontends.c.tree import descendants
from cfc.source import Source, Span

from .definitions import DEFINITION, basic_type

EXPRESSIONS = (
    *(c_ast.ID, c_ast.Constant, c_ast.UnaryOp, c_ast.BinaryOp, c_ast.TernaryOp, c_ast.Assignment, c_ast.ArrayRef),
    *(c_ast.StructRef, c_ast.FuncCall, c_ast.Cast, c_ast.ExprList),
)
EXPRESSION, GROUP, STATEMENT, TYPE, DECLARATOR, GAP = "expression", "group", "statement", "type", "declarator", "gap"


class File:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = [token for line in tokenize(source) for token in line]
        self.texts = [token.text for token in self.tokens]
        self.firsts = {token.span.start: index for index, token in enumerate(self.tokens)}
        self.lasts = {token.span.end: index for index, token in enumerate(self.tokens)}
        self.starting: dict[int, list[Piece]] = defaultdict(list)

    def span(self, first: int, last: int) -> Span:
        start = self.tokens[first].span.start
        return Span(self.source, start, self.tokens[last].span.end if first <= last else start)

    def space_before(self, index: int) -> str:
        return self.source.text[self.tokens[index - 1].span.end if index else 0 : self.tokens[index].span.start]

    def is_bracketed(self, first: int, last: int) -> bool:
        depths = accumulate((text == "(") - (text == ")") for text in self.texts[first:last])
        return first < last and self.texts[first] == "(" and all(depths)


@dataclass(eq=False, repr=False)
class Piece:
    """A `GROUP` is an expression with its brackets. A `GAP` has no tokens, and lies before `first`."""

    form: str
    node: Node
    file: File
    first: int
    last: int
    tags: dict[str, bool] = field(default_factory=dict)

    @cached_property
    def span(self) -> Span:
        return self.file.span(self.first, self.last)

    @property
    def text(self) -> str:
        return self.span.text


class Pieces:
    """`of` gives a node's whole piece, and `statements` that of a statement with its semicolon.

    `bodies` are the expressions that macros stand for, each with its parameters.
    """

    def __init__(self, syntax: Syntax, nodes: list[Node]) -> None:
        self.files: dict[Source, File] = {}
        self.every: list[Piece] = []
        self.of: dict[Node, Piece] = {}
        self.statements: dict[Node, Piece] = {}
        self.bodies: dict[Node, list[str]] = {}
        self._add_all(syntax, nodes)
        for file in list(self.files.values()):
            self._add_macros(syntax, file)

    def file(self, source: Source) -> File:
        if source not in self.files:
            self.files[source] = File(source)
        return self.files[source]

    def _add_all(self, syntax: Syntax, nodes: list[Node]) -> None:
        parts = {node.field for node in nodes if isinstance(node, c_ast.StructRef)}
        parts |= {node.args for node in nodes if isinstance(node, c_ast.FuncCall)}
        for node in nodes:
            if node in syntax.statements and (piece := self._add(syntax, STATEMENT, node, *syntax.statements[node])):
                self.statements[node] = piece
            if isinstance(node, EXPRESSIONS) and node not in parts and node.coord:
                if piece := self._add(syntax, EXPRESSION, node, *syntax.extent(node)):
                    self.of[node] = piece
            elif isinstance(node, c_ast.Decl) and node.name and node.coord:
                for form, first, last in _parts_of(syntax, node):
                    self._add(syntax, form, node, first, last)

    def _add(self, syntax: Syntax, form: str, node: Node, first: int, last: int) -> Piece | None:
        span = syntax.tokens[first].span.through(syntax.tokens[last].span)
        if span.source.builtin or span.source.is_hidden or not syntax.is_all_of(span, first, last):
            return None
        file = self.file(span.source)
        start, end = file.firsts.get(span.start), file.lasts.get(span.end)
        if start is None or end is None:
            return None
        # A macro may use its argument twice.
        if any(
            other.last == end and other.form in (form, GROUP) for other in file.starting[start] if form != STATEMENT
        ):
            return None
        pieces = []
        while form == EXPRESSION and file.is_bracketed(start, end):
            pieces.append(Piece(GROUP, node, file, start, end))
            start, end = start + 1, end - 1
        pieces.append(Piece(form, node, file, start, end))
        for piece in pieces:
            file.starting[piece.first].append(piece)
        self.every += pieces
        return pieces[0]

    def _add_macros(self, syntax: Syntax, file: File) -> None:
        opening, closing = (tokenize(Source("<macro>", text))[0] for text in ("int macro =", ";"))
        for definition in DEFINITION.finditer(file.source.text):
            with suppress(InputError, KeyError):
                body: list[Token] = file.tokens[file.firsts[definition.start(3)] : file.lasts[definition.end(3)] + 1]
                own = Syntax(syntax.max_nesting)
                root = own.parse([*opening, *body, *closing])[0].init
                self._add_all(own, list(descendants(root)))
                self.bodies[root] = (definition[2] or "").replace(",", " ").split()


def _parts_of(syntax: Syntax, declaration: Node) -> Iterator[tuple[str, int, int]]:
    """Its type, and its name with any lengths."""
    if basic := basic_type(declaration):
        first = syntax.extent(basic)[0]
        yield TYPE, first, first + len(basic.names) - 1
    named = declaration.type
    lengths = []
    while isinstance(named, c_ast.ArrayDecl | c_ast.PtrDecl):
        lengths += [named] * isinstance(named, c_ast.ArrayDecl)
        named = named.type
    if isinstance(named, c_ast.TypeDecl) and named.coord and all(each.dim for each in lengths):
        yield DECLARATOR, named.coord.line, syntax.extent(lengths[-1].dim)[1] + 1 if lengths else named.coord.line
