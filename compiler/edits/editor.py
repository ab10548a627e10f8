"""What every kind of edit knows about the program."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple

from pycparser import c_ast

from cfc import tuning
from cfc.frontends.c import literals
from cfc.frontends.c.gaps import LOOPS, Gap, Site, gaps_in
from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.parser import Node, Syntax
from cfc.frontends.c.tree import arguments_of, called_name, descendants, is_string, written_by
from cfc.ir.components import Component
from cfc.source import Span

from .inputs import Inputs
from .symptoms import Symptoms
from .terms import NUMBERS, Terms
from .traits import TRAITS, Traits
from .uses import Uses

Change = tuple[Span, str]
# A macro of one line: its name, its parameters and its body.
DEFINITION = re.compile(r"(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)(?:\(([^)\n]*)\))?[ \t]+(\S.*?)[ \t]*(?:/[/*].*)?$")
_LOOSER_THAN_A_SUM = {*"()[],;=<>?:", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=", "/=", "return"}


class Edit(NamedTuple):
    """Put `text` in place of `span`. `kind` says what sort of slip it undoes.

    If `tokens`, the first and last that it replaces, is set, it changes only the component's expression. If `steps`
    are, they put the same statements in the syntax tree: a node, a text, or None for none. Either saves parsing and
    translating the program again. `more` are further changes of the text. `wrap` makes a step's
    statement from what its text is parsed as. Where no text is left, `cleared` also takes the `;` and the line.
    """

    component: Component
    kind: str
    span: Span
    text: str
    tokens: tuple[int, int] | None = None
    steps: tuple[tuple[Site, Node], ...] = ()
    more: tuple[Change, ...] = ()
    wrap: Callable[[Node], Node] = lambda statement: statement
    cleared: Span | None = None

    @property
    def changes(self) -> list[Change]:
        return [(self.cleared or self.span, self.text), *self.more]

    @property
    def traits(self) -> Traits:
        return TRAITS[self.kind]

    @property
    def likelihood(self) -> int:
        return self.traits.likelihood

    @property
    def is_variant(self) -> bool:
        return bool(self.tokens or self.steps)


class Editor:
    def __init__(self, syntax: Syntax, units: list[list[Node]], inputs: Inputs, symptoms: Symptoms) -> None:
        self.inputs = inputs
        self.symptoms = symptoms
        self._visible: dict[str, list[Node]] = {}
        self.printed_values = cache(self._printed_values)
        self.syntax = syntax
        self.externals = [node for unit in units for node in unit]
        self.nodes = [node for external in self.externals for node in descendants(external)]
        self.uses = Uses(self.nodes)
        self.functions = self.uses.functions
        self.scope = Terms(syntax, self.externals, self.uses)
        self.macros = {token.constant.name: token.text for token in syntax.tokens if token.constant}
        own = [token for token in syntax.tokens if not token.span.source.builtin]
        self.words = {token.text for token in own}
        defined = (
            match for source in dict.fromkeys(t.span.source for t in own) for match in DEFINITION.finditer(source.text)
        )
        self.idle_macros = {m[1]: m[3] for m in defined if m[2] is None and m[3].isdigit() and m[1] not in self.macros}
        self.macros |= self.idle_macros

    def root(self, component: Component) -> Node:
        """The expression of a component, if it has one."""
        node = self.syntax.origins.get(component)
        node = node.init if isinstance(node, c_ast.Decl) else node
        return None if isinstance(node, c_ast.InitList | c_ast.DeclList | c_ast.Case | c_ast.If | Gap) else node

    def own_calls(self, component: Component) -> list[Node]:
        """Those in its expression of functions that the program defines."""
        root = self.root(component)
        return [] if root is None else [node for node in descendants(root) if called_name(node) in self.functions]

    def _printed_values(self, component: Component) -> list[Span]:
        """The arguments of a print that vary, and have no text of their own."""
        root, variables = self.root(component), {node.name for node in self.visible(component)}
        parts = {each: list(descendants(each)) for each in (arguments_of(root) if called_name(root) else ())}
        varying = (each for each in parts if any(isinstance(n, c_ast.ID) and n.name in variables for n in parts[each]))
        return [self.syntax.span(each) for each in varying if not any(map(is_string, parts[each]))]

    @cached_property
    def _parents(self) -> dict[Node, Node]:
        return {child: node for node in self.nodes for child in node}

    def parent(self, node: Node) -> Node:
        return self._parents.get(node)

    def tested_by(self, node: Node) -> Node:
        """The statement or `?:` whose condition it is, if any."""
        return parent if getattr(parent := self.parent(node), "cond", None) is node else None

    def loops_around(self, node: Node) -> list[Node]:
        """Those whose body holds it, the innermost first."""
        loops = []
        while (parent := self.parent(node)) is not None:
            loops += [parent] * (isinstance(parent, LOOPS) and parent.stmt is node)
            node = parent
        return loops

    def text(self, node: Node) -> str:
        return self.syntax.span(node).text

    def operand(self, node: Node) -> str:
        """Its text, in brackets if an operator beside it could take it apart."""
        is_whole = isinstance(node, c_ast.ID | c_ast.Constant | c_ast.ArrayRef | c_ast.StructRef | c_ast.FuncCall)
        return self.text(node) if is_whole or self.is_bracketed(node) else f"({self.text(node)})"

    def reduced(self, operation: Node, kept: Node) -> str:
        """The text of one operand, to stand for the whole operation and its brackets."""
        return self.operand(kept) if self.is_bracketed(operation) else self.text(kept)

    def conjunct(self, node: Node) -> str:
        """Its text, in brackets if an `&&` beside it would take it apart."""
        is_loose = isinstance(node, c_ast.Assignment | c_ast.TernaryOp | c_ast.ExprList)
        return self.operand(node) if is_loose or getattr(node, "op", "") == "||" else self.text(node)

    def is_bracketed(self, node: Node) -> bool:
        first, last = self.syntax.extent(node)
        depths = accumulate((token.text == "(") - (token.text == ")") for token in self.syntax.tokens[first:last])
        return first < last and all(depths)

    def as_a_sum(self, node: Node, text: str) -> str:
        """A sum to stand in its place, in brackets if an operator beside it binds as tightly."""
        (first, last), tokens = self.syntax.extent(node), self.syntax.tokens
        before, after = tokens[first - 1].text, tokens[last + 1].text
        is_loose = before in _LOOSER_THAN_A_SUM - {")"} and after in _LOOSER_THAN_A_SUM - {"(", "["}
        return text if is_loose else f"({text})"

    @cached_property
    def gaps(self) -> dict[Site, Gap]:
        found = (gap for function in self.functions.values() for gap in gaps_in(self.syntax, function.body))
        return {gap.site: gap for gap in found}

    @cached_property
    def unknown_message(self) -> bytes | None:
        """The one that the failing runs lack, if the program never spells it."""
        line = self.symptoms.message
        return None if line is None or self.spells(line) else line

    def spells(self, line: bytes) -> bool:
        return any(line.strip() in literals.string(node.value, None) for node in self.nodes if is_string(node))

    @cached_property
    def without_a_body(self) -> list[Node]:
        """The loops, and the `if`s without an `else`, that control only a `;`."""
        bodies = {node: node.stmt for node in self.nodes if isinstance(node, c_ast.While | c_ast.For)}
        bodies |= {node: node.iftrue for node in self.nodes if isinstance(node, c_ast.If) and node.iffalse is None}
        empty = (node for node, body in bodies.items() if isinstance(body, c_ast.EmptyStatement))
        return [node for node in empty if node.cond is not None and node in self.syntax.statements]

    def with_header(self, edit: Edit, header: str) -> Edit:
        source = edit.span.source
        return edit if header in source.text else edit._replace(more=((Span(source, 0, 0), f"#include <{header}>\n"),))

    def replacing(self, component: Component, kind: str, node: Node, text: str) -> Edit:
        return Edit(component, kind, self.syntax.span(node), text, self.syntax.extent(node))

    def visible(self, component: Component) -> list[Node]:
        if component.function not in self._visible:
            function = self.functions.get(component.function)
            nodes = [*(descendants(function) if function else ()), *self.externals]
            # Nobody means the arguments of `main` in a program that never mentions them.
            used = {node.name for node in nodes if isinstance(node, c_ast.ID)}
            given = parameters_of(function.decl.type) if function and component.function == "main" else []
            declared = (n for n in nodes if isinstance(n, c_ast.Decl) and (n.name in used or n not in given))
            self._visible[component.function] = [node for node in declared if not isinstance(node.type, c_ast.FuncDecl)]
        return self._visible[component.function]

    def parameters(self, component: Component) -> list[str]:
        return [each.name for each in parameters_of(self.functions[component.function].decl.type)]

    def terms(self, component: Component) -> list[str]:
        """The numbers that can be named there, those used nearest first."""
        return [term.text for term in self.scope.named(component) if term.sort in NUMBERS]

    def first_elements(self, component: Component) -> list[str]:
        return [term.text for term in self.scope.every(component) if term.sort in NUMBERS and term.text[-3:] == "[0]"]

    def terms_in(self, component: Component, node: Node) -> list[str]:
        """Those of any sort."""
        terms = {term.text for term in self.scope.named(component)}
        return list(dict.fromkeys(text for text in map(self.text, descendants(node)) if text in terms)) if node else []

    @cached_property
    def usual_numbers(self) -> list[str]:
        """Those that a variable may have been written for."""
        used = Counter(node.value for node in self.nodes if isinstance(node, c_ast.Constant) and node.type == "int")
        return list(dict.fromkeys(("0", "1", *(number for number, _ in used.most_common(3)))))

    @cached_property
    def sizes(self) -> list[str]:
        """Of the arrays, as they are written."""
        arrays = (node for node in self.nodes if isinstance(node, c_ast.ArrayDecl) and node.dim)
        return list(dict.fromkeys(self.text(array.dim) for array in arrays))

    @cached_property
    def named_sizes(self) -> list[str]:
        return [size for size in self.sizes if size in self.macros]

    def written(self, statement: Node) -> list[str]:
        targets = (written_by(node) for node in descendants(statement))
        return list(dict.fromkeys(self.text(target) for target in targets if target is not None))

    def sibling_members(self, member: Node) -> list[str]:
        """The other members of each struct that has this one."""
        structs = ([each.name for each in node.decls or ()] for node in self.nodes if isinstance(node, c_ast.Struct))
        others = (name for names in structs if member.name in names for name in names if name and name != member.name)
        return list(dict.fromkeys(others))[: tuning.MOST_SUBSTITUTES]

    @cached_property
    def _enumerations(self) -> list[list[str]]:
        return [[each.name for each in node] for node in self.nodes if isinstance(node, c_ast.EnumeratorList)]

    def fellow_enumerators(self, name: str) -> list[str]:
        """The other names of its enumeration, if it is of one."""
        return [other for names in self._enumerations if name in names for other in names if other != name]

    def is_void(self, name: str) -> bool:
        return getattr(self.functions[name].decl.type.type.type, "names", None) == ["void"]

    def plain_return(self, component: Component) -> str:
        return "return;" if self.is_void(component.function) else "return 0;"

    def queries(self, component: Component) -> list[str]:
        """Calls of the functions that take nothing."""
        names = [name for name, node in self.functions.items() if not parameters_of(node.decl.type)]
        return [f"{name}()" for name in names if name not in ("main", component.function)][: tuning.MOST_SUBSTITUTES]
