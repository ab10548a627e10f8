"""The values that an edit can name at a place: variables, elements and members, each with the sort of its type."""

from collections.abc import Iterator
from typing import NamedTuple

from pycparser import c_ast

from cfc.frontends.c.parser import Node, Syntax
from cfc.frontends.c.tree import descendants, is_unary, written_by
from cfc.ir.components import Component
from cfc.source import Span

from .uses import Uses, names_in

# Any other sort is a pointer's, and names what it points to.
INTEGER, CHARACTER, REAL = NUMBERS = "integer", "character", "real"
# That of a member which is an array of characters.
TEXT = "text"
INTO_ARRAYS = tuple(f"pointer to {sort}" for sort in NUMBERS)
_TO_NUMBERS = f"pointer to {INTEGER}", f"pointer to {REAL}"
_RECORDS = c_ast.Struct | c_ast.Union
_FAR = 1 << 30


class Term(NamedTuple):
    """It starts from the variable `root`, and reads all of `names`. One that the function does not have `is_new`."""

    text: str
    sort: str
    root: str
    names: frozenset[str]
    is_new: bool = False


class _Types:
    """Types as the syntax tree has them, which is enough to tell what can stand for what."""

    def __init__(self, nodes: list[Node]) -> None:
        self.typedefs = {node.name: node.type for node in nodes if isinstance(node, c_ast.Typedef)}
        self.records = {node.name: node for node in nodes if isinstance(node, _RECORDS) and node.decls}

    def plain(self, type: Node) -> Node:
        """Without the names that stand for it."""
        seen = set()
        while isinstance(type, c_ast.TypeDecl) and type not in seen:
            seen.add(type)
            type = type.type
            type = self.typedefs.get(type.names[0], type) if isinstance(type, c_ast.IdentifierType) else type
        return self.records.get(type.name, type) if isinstance(type, _RECORDS) and not type.decls else type

    def target(self, type: Node) -> Node:
        return self.plain(type.type) if isinstance(type, c_ast.ArrayDecl | c_ast.PtrDecl) else None

    def members(self, type: Node) -> dict[str, Node]:
        declared = type.decls or () if isinstance(type, _RECORDS) else ()
        return {each.name: self.plain(each.type) for each in declared if isinstance(each, c_ast.Decl) and each.name}

    def of(self, node: Node, scope: dict[str, Node]) -> Node:
        """None unless it is a variable or a part of one."""
        if isinstance(node, c_ast.ID):
            return scope.get(node.name)
        if isinstance(node, c_ast.StructRef):
            whole = self.of(node.name, scope)
            return self.members(self.target(whole) if node.type == "->" else whole).get(node.field.name)
        if isinstance(node, c_ast.ArrayRef) or is_unary(node, "*"):
            return self.target(self.of(_whole(node), scope))
        return None

    def sort(self, type: Node) -> str | None:
        if isinstance(type, c_ast.PtrDecl):
            target = self.target(type)
            return f"pointer to {target.name if isinstance(target, _RECORDS) else self.sort(target)}"
        if isinstance(type, c_ast.IdentifierType):
            return REAL if {"float", "double"} & {*type.names} else CHARACTER if "char" in type.names else INTEGER
        return INTEGER if isinstance(type, c_ast.Enum) else None

    def is_text(self, type: Node) -> bool:
        return self.sort(self.target(type)) == CHARACTER

    def as_an_argument(self, type: Node) -> str | None:
        """An array is passed as a pointer, and a record goes by its name."""
        if isinstance(type, c_ast.ArrayDecl):
            return self.sort(c_ast.PtrDecl([], type.type))
        return str(type.name) if isinstance(type, _RECORDS) else self.sort(type)


def _whole(part: Node) -> Node:
    return part.expr if isinstance(part, c_ast.UnaryOp) else part.name


def _root(node: Node) -> Node:
    return node if isinstance(node, c_ast.ID) else _root(_whole(node))


class Terms:
    def __init__(self, syntax: Syntax, externals: list[Node], uses: Uses) -> None:
        self.syntax = syntax
        self.uses = uses
        self.types = _Types(uses.nodes)
        self.shared = [node for node in externals if _is_a_variable(node)]
        self.functions = uses.functions
        self._locals: dict[str, list[tuple[Node, Span]]] = {}
        self._named: dict[tuple[str, tuple[Node, ...]], list[tuple[Term, Node, int]]] = {}
        self._scopes: dict[Component, dict[str, Node]] = {}
        self._nearest: dict[Component, dict[Term, Node]] = {}
        self._every: dict[Component, list[Term]] = {}

    def named(self, component: Component) -> list[Term]:
        """Those in its function's text, nearest first, and then the other variables in scope."""
        return [term for term in self._nearest_first(component) if term.sort]

    def every(self, component: Component) -> list[Term]:
        """Also the members and targets of what is named, and elements at 0 and at what counts or indexes.

        Those come last, by how near the whole and the index are together, and with few links first.
        """
        if component not in self._every:
            self._every[component] = self._with_parts(component)
        return self._every[component]

    def _with_parts(self, component: Component) -> list[Term]:
        named, types = self.named(component), self.types
        wholes = self._nearest_first(component)
        indices = [t for t in named if t.sort == INTEGER and t.text in self.uses.positions]
        found = {"".join(term.text.split()): term for term in named}
        new: list[tuple[int, Term]] = []
        compound = [(whole, type) for whole, type in wholes.items() if types.sort(type) not in NUMBERS]
        for rank, (whole, type) in enumerate(sorted(compound, key=lambda each: each[0].text.count("->"))):
            parts = [(f".{name}", member, whole.names) for name, member in types.members(type).items()]
            if isinstance(type, c_ast.PtrDecl):
                parts += ((f"->{name}", each, whole.names) for name, each in types.members(types.target(type)).items())
            if whole.text in self.uses.indexed:
                parts += ((f"[{index.text}]", types.target(type), whole.names | index.names) for index in indices)
                parts.append(("[0]", types.target(type), whole.names))
            if whole.text in self.uses.dereferenced and (sort := types.sort(types.target(type))):
                new.append((rank, Term(f"*{whole.text}", sort, whole.root, whole.names, is_new=True)))
            for place, (suffix, part, names) in enumerate(parts if not whole.text.startswith("*") else ()):
                if sort := types.sort(part):
                    new.append((rank + place, Term(whole.text + suffix, sort, whole.root, names, is_new=True)))
        for _, term in sorted(new, key=lambda each: each[0]):
            found.setdefault("".join(term.text.split()), term)
        return list(found.values())

    def arguments_for(self, parameter: Node, component: Component) -> list[str]:
        """What fits it: its namesake first, and then the nearest. Parts have their addresses taken before variables."""
        wanted = self.types.as_an_argument(self.types.plain(parameter.type))
        sorts = {term.text: self.types.as_an_argument(type) for term, type in self._nearest_first(component).items()}
        sorts |= {term.text: term.sort for term in self.every(component)}
        fitting = [text for text, sort in sorts.items() if sort == wanted or {sort, wanted} <= {*NUMBERS}]
        targets = [text for text, sort in sorts.items() if f"pointer to {sort}" == wanted]
        addresses = [f"&{text}" for text in sorted(targets, key=str.isidentifier)]
        is_a_result = wanted in _TO_NUMBERS and parameter.name not in self.uses.indexed
        texts = addresses + fitting if is_a_result else fitting + addresses
        return sorted(texts, key=lambda text: text != parameter.name)

    def members_beside(self, member: Node, component: Component) -> dict[str, str]:
        """Those of its record that one statement can set, in their order, each with its sort."""
        types = self.types
        whole = types.of(member.name, self._scope(component))
        members = types.members(types.target(whole) if member.type == "->" else whole)
        texts = {name: TEXT for name, type in members.items() if types.is_text(type)}
        return {name: sort for name, type in members.items() if (sort := types.sort(type) or texts.get(name))}

    def sort_of(self, node: Node, component: Component) -> str | None:
        return self.types.sort(self.types.of(node, self._scope(component)))

    def has_elements(self, node: Node, component: Component) -> bool:
        return self.types.target(self.types.of(node, self._scope(component))) is not None

    def is_a_character(self, node: Node, component: Component) -> bool:
        """By its type, or as an `int` that `getchar` fills."""
        is_read = isinstance(node, c_ast.ID) and node.name in self.uses.read_as_characters
        return is_read or self.sort_of(node, component) == CHARACTER

    def characters(self, component: Component) -> list[str]:
        """Those that are named, nearest first."""
        read = self.uses.read_as_characters
        return [term.text for term in self.named(component) if term.sort == CHARACTER or term.text in read]

    def texts(self, component: Component) -> list[str]:
        """The variables that hold one, nearest first."""
        found = self._nearest_first(component).items()
        held = (term for term, type in found if self.types.is_text(type))
        return [term.text for term in held if term.text == term.root]

    def is_text(self, node: Node, component: Component) -> bool:
        return self.types.is_text(self.types.of(node, self._scope(component)))

    def is_a_record(self, declaration: Node) -> bool:
        return isinstance(self.types.plain(declaration.type), _RECORDS)

    def result_of(self, function: str) -> str | None:
        return self.types.sort(self.types.plain(self.functions[function].decl.type.type))

    def _nearest_first(self, component: Component) -> dict[Term, Node]:
        if component not in self._nearest:
            found = sorted(self._occurrences(component), key=lambda each: abs(each[2] - component.span.start))
            self._nearest[component] = {term: type for term, type, _ in found}
        return self._nearest[component]

    def _occurrences(self, component: Component) -> list[tuple[Term, Node, int]]:
        """Each with its type and its offset in the source. Arrays and structs have an empty sort."""
        if (key := (component.function, self._in_scope(component))) not in self._named:
            scope = self._scope(component)
            function = self.functions.get(component.function)
            nodes = list(descendants(function.body)) if function else []
            fields = {node.field for node in nodes if isinstance(node, c_ast.StructRef)}
            typed = ((node, self.types.of(node, scope)) for node in nodes if node not in fields)
            self._named[key] = [
                (Term(span.text, self.types.sort(type) or "", _root(node).name, names), type, span.start)
                for node, type in typed
                if type is not None and (names := self._names(node, fields)) <= scope.keys() and self._is_plain(node)
                for span in [self.syntax.span(node)]
            ]
            used = names_in(function)
            self._named[key] += [
                (Term(name, self.types.sort(type) or "", name, frozenset([name])), type, _FAR)
                for name, type in scope.items()
                if name in used or name not in ("argc", "argv")
            ]
        return self._named[key]

    def _names(self, node: Node, fields: set[Node]) -> frozenset[str]:
        return frozenset(each.name for each in descendants(node) if isinstance(each, c_ast.ID) and each not in fields)

    def _is_plain(self, node: Node) -> bool:
        """Whether its text can be copied: it has no effects, no brackets around it and no macros but numbers."""
        first, last = self.syntax.extent(node)
        tokens = self.syntax.tokens[first : last + 1]
        is_written_out = all(token.span.text == token.text or token.constant for token in tokens)
        has_effects = any(isinstance(n, c_ast.FuncCall) or written_by(n) is not None for n in descendants(node))
        return is_written_out and not has_effects and not (tokens[0].text == "(" and tokens[-1].text == ")")

    def _scope(self, component: Component) -> dict[str, Node]:
        if component not in self._scopes:
            self._scopes[component] = {node.name: self.types.plain(node.type) for node in self._in_scope(component)}
        return self._scopes[component]

    def _in_scope(self, component: Component) -> tuple[Node, ...]:
        """An inner declaration comes after those that it hides."""
        if component.function not in self._locals:
            function = self.functions.get(component.function)
            self._locals[component.function] = list(self._declared_in(function, function.body)) if function else []
        place, own = component.span.start, self._locals[component.function]
        return *self.shared, *(node for node, reach in own if reach.start <= place < reach.end)

    def _declared_in(self, node: Node, block: Node) -> Iterator[tuple[Node, Span]]:
        """Each variable with the text in which it can be named."""
        if _is_a_variable(node):
            yield node, self.syntax.token(node).span._replace(end=self.syntax.span(block).end)
        elif not isinstance(node, _RECORDS | c_ast.Typedef):
            for child in node:
                yield from self._declared_in(child, node if isinstance(node, c_ast.Compound | c_ast.For) else block)


def _is_a_variable(node: Node) -> bool:
    return isinstance(node, c_ast.Decl) and node.name is not None and not isinstance(node.type, c_ast.FuncDecl)
