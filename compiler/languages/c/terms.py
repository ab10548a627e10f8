"""The values that can be named at a place, each with its sort: variables, elements and members."""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from pycparser import c_ast

from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import descendants, is_unary, written_by
from cfc.ir.components import Component

from .outline import Outline
from .pieces import EXPRESSION, Piece
from .sorts import INTEGER


class Term(NamedTuple):
    """One that `is_array` cannot be assigned to."""

    text: str
    sort: str = ""
    node: Node = None
    is_array: bool = False


class Terms:
    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.at = cache(self._at)
        self.pieces_of = cache(self._pieces_of)
        self._written = cache(self._written_in)

    def _at(self, component: Component) -> list[Term]:
        """First the variables that nothing uses, then what is written nearest, then parts that are written nowhere."""
        outline, place = self.outline, component.span.start
        scope, (reads, writes) = outline.scope(component), outline.uses
        written = [(piece, names) for piece, names in self._written(component.function) if names <= scope.keys()]
        written.sort(key=lambda each: abs(each[0].span.start - place))
        idle = [name for name in scope if not reads[name] and writes[name] and name not in ("argc", "argv")]
        texts = [(name, c_ast.ID(name)) for name in idle] + [(piece.text, piece.node) for piece, _ in written]
        texts += [
            (name, c_ast.ID(name)) for name in reversed(list(scope)) if reads[name] or name not in ("argc", "argv")
        ]
        found: dict[str, tuple[Term, Node]] = {}
        for text, node in texts:
            if (key := "".join(text.split())) not in found and (type := outline.sorts.type_of(node, scope)) is not None:
                found[key] = Term(text, outline.sort(node, component), node, isinstance(type, c_ast.ArrayDecl)), type
        named = [term for term, _ in found.values()]
        indices = [term.text for term in named if term.sort == INTEGER and term.text.isidentifier()][:2]
        parts = [
            (rank + n, part)
            for rank, each in enumerate(found.values())
            for n, part in enumerate(self._parts(*each, indices))
        ]
        new = {part.text: part for _, part in sorted(parts, key=lambda each: each[0]) if part.text not in found}
        return named + list(new.values())

    def _parts(self, whole: Term, type: Node, indices: list[str]) -> Iterator[Term]:
        sorts = self.outline.sorts
        target = sorts.target(type)
        parts = [(f".{name}", member) for name, member in sorts.members(type).items()]
        if not whole.is_array and (members := sorts.members(target)):
            parts += [(f"->{name}", member) for name, member in members.items()]
        elif target is not None:
            parts += [(f"[{index}]", target) for index in (*indices[:1], "0", *indices[1:])]
        for suffix, part in parts if not whole.text.startswith("*") else ():
            yield Term(whole.text + suffix, sorts.of_type(part), None, isinstance(part, c_ast.ArrayDecl))

    def _pieces_of(self, name: str) -> list[Piece]:
        """Those in a function's body."""
        function = self.outline.functions.get(name)
        if function is None:
            return []
        body = self.outline.syntax.span(function.body)
        own = (piece for node in descendants(function.body) for piece in self._pieces_by_node.get(node, ()))
        return [piece for piece in own if body.holds(piece.span)]

    @cached_property
    def _pieces_by_node(self) -> dict[Node, list[Piece]]:
        found: dict[Node, list[Piece]] = {}
        for piece in self.outline.pieces.every:
            found.setdefault(piece.node, []).append(piece)
        return found

    def _written_in(self, name: str) -> list[tuple[Piece, set[str]]]:
        """The places that a function names, each with the variables that it reads. None has an effect."""
        found = []
        for piece in self.pieces_of(name):
            node = piece.node
            if piece.form == EXPRESSION and (
                isinstance(node, c_ast.ID | c_ast.ArrayRef | c_ast.StructRef) or is_unary(node, "*")
            ):
                found += [(piece, names_in(node))] * (not has_effects(node))
        return found


def names_in(root: Node) -> set[str]:
    """Of variables and functions, and not of members."""
    nodes = list(descendants(root))
    fields = {node.field for node in nodes if isinstance(node, c_ast.StructRef)}
    return {node.name for node in nodes if isinstance(node, c_ast.ID) and node not in fields}


def has_effects(root: Node) -> bool:
    return any(isinstance(node, c_ast.FuncCall) or written_by(node) is not None for node in descendants(root))
