"""A statement that is missing: a reset, a read, a separator, a jump, or one that the function has elsewhere.

A statement that is right among its neighbours is mostly right at an end of their block, or beside a loop.
"""

import re
from collections.abc import Iterator
from functools import cached_property

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserting, statement_span
from cfc.edits.surroundings import stalled
from cfc.edits.terms import INTO_ARRAYS, NUMBERS
from cfc.edits.uses import names_in
from cfc.frontends.c.gaps import JUMPS, LOOPS, Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import INCREMENTS, INPUT_FUNCTIONS, arguments_of, called_name, descendants, is_unary
from cfc.ir.components import Component, Kind

# The kind of edit, and the statement.
Proposals = Iterator[tuple[str, str]]
_COMMENTED = re.compile(r"(?m)(?://|/\*)[ \t]*([^/{}\n][^{}\n]*;)[ \t\r]*(?:$|\*/)")


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap = editor.syntax.origins.get(component)
    if not isinstance(gap, Gap):
        yield from _with_braces(editor, component) if component.kind is Kind.CONDITION else ()
        return
    for kind, text in _Place(editor, component, gap).statements():
        edit = inserting(editor.syntax, component, kind, text)
        yield editor.with_header(edit, "string.h") if re.search(r"strcspn|memset", text) else edit


def _next_reads(editor: Editor, component: Component, loop: Node) -> list[str]:
    """The statement that reads what a loop tests, if only the first value is ever read."""
    syntax, function = editor.syntax, editor.functions[component.function]
    tested = names_in(loop.cond)

    def call_in(node: Node) -> Node:
        """The call with which it reads what is tested, if it does."""
        call = node.init if isinstance(node, c_ast.Decl) else getattr(node, "rvalue", node)
        names = {node.name} if isinstance(node, c_ast.Decl) else names_in(node)
        return call if called_name(call) in (*INPUT_FUNCTIONS, "strtok") and not tested.isdisjoint(names) else None

    if loop not in syntax.statements or any(map(call_in, descendants(loop))):
        return []
    simple = (node for node in descendants(function) if node in syntax.statements or isinstance(node, c_ast.Decl))
    first = [node for node in simple if call_in(node) and syntax.extent(node) < syntax.statements[loop]][-1:]
    return [_read_again(editor, node, call_in(node)) for node in first]


def _read_again(editor: Editor, statement: Node, call: Node) -> str:
    text = editor.text(call)
    if called_name(call) == "strtok" and arguments_of(call):
        text = f"strtok(NULL, {editor.text(arguments_of(call)[-1])})"
    if statement is call:
        return f"{text};"
    return f"{statement.name if isinstance(statement, c_ast.Decl) else editor.text(statement.lvalue)} = {text};"


def _with_braces(editor: Editor, component: Component) -> Iterator[Edit]:
    """A loop's body of one statement has no gap for its step, so the loop's test answers for that."""
    loop = editor.tested_by(editor.root(component))
    if not isinstance(loop, LOOPS) or loop.stmt not in editor.syntax.statements:
        return
    if isinstance(loop.stmt, c_ast.Compound | c_ast.EmptyStatement):
        return
    steps = [name + sign for name in stalled(editor, component, loop) for sign in ("++;", "--;")]
    body = statement_span(editor.syntax, loop.stmt)
    for kind, texts in (("next read", _next_reads(editor, component, loop)), ("step in braces", steps)):
        for text in texts:
            yield Edit(component, kind, body, f"{{ {body.text} {text} }}", steps=(((loop.stmt, "after"), text),))


class _Place:
    def __init__(self, editor: Editor, component: Component, gap: Gap) -> None:
        self.editor = editor
        self.component = component
        self.gap = gap
        self.terms = editor.terms(component)[: tuning.MOST_SUBSTITUTES]
        self.loop = next((node for node in reversed(gap.around) if isinstance(node, LOOPS)), None)
        # The statement that the gap's block belongs to, unless that is the function's body.
        self.owner = gap.around[-2] if len(gap.around) > 1 else None
        self.is_in_a_turn = self.loop is not None and self.owner is self.loop

    def statements(self) -> Proposals:
        gap = self.gap
        yield from self._after_input()
        yield from self._first_reads()
        yield from self._commented_out()
        yield from self._resets()
        yield from self._separators()
        if gap.following is None:
            yield from self._jumps()
        if self.owner is not None and (gap.following is None or isinstance(gap.following, JUMPS)):
            reads = _next_reads(self.editor, self.component, self.loop) if self.is_in_a_turn else []
            yield from (("next read", text) for text in reads)
            yield from self._copies()

    def _after_input(self) -> Proposals:
        call = self.gap.previous
        if called_name(call) == "fgets" and arguments_of(call):
            line = self.editor.text(arguments_of(call)[0])
            yield "idiom", f'{line}[strcspn({line}, "\\n")] = 0;'
        if called_name(call) == "scanf":
            yield "insertion", "getchar();"

    def _first_reads(self) -> Proposals:
        if name := self.editor.uses.never_set.get(self.gap.following):
            yield from (("first read", f'scanf("{format}", &{name});') for format in ("%d", "%f", "%lf", " %c", "%ld"))

    def _commented_out(self) -> Proposals:
        before, after = (self.editor.syntax.tokens[self.gap.token + step].span for step in (-1, 0))
        between = after.source.text[before.end : after.start] if before.source is after.source else ""
        texts = [text for text in _COMMENTED.findall(between) if "/*" not in text]
        yield from (("commented out", text) for text in texts[: tuning.MOST_TESTED // 2])

    def _resets(self) -> Proposals:
        editor, gap = self.editor, self.gap
        if isinstance(gap.following, LOOPS) or (self.is_in_a_turn and gap.previous is None):
            loop = gap.following if isinstance(gap.following, LOOPS) else self.loop
            calls = (node for node in descendants(loop) if called_name(node) in editor.functions)
            lent = (editor.text(each.expr) for call in calls for each in arguments_of(call) if is_unary(each, "&"))
            changed = list(dict.fromkeys((*editor.written(loop), *lent)))
            for name in changed[: tuning.MOST_SUBSTITUTES]:
                yield from (("reset", f"{name} = {value};") for value in self._starts(name))
            arrays = {node.name for node in editor.visible(self.component) if isinstance(node.type, c_ast.ArrayDecl)}
            for name in dict.fromkeys(name.partition("[")[0] for name in changed) if self.loop else ():
                yield from [("reset", f"memset({name}, 0, sizeof {name});")] * (name in arrays)
        if isinstance(gap.previous, LOOPS):
            characters, texts = editor.scope.characters(self.component), editor.scope.texts(self.component)
            for name in (name.replace("++]", "]") for name in editor.written(gap.previous) if "[" in name):
                is_text = name in characters or name.partition("[")[0] in texts
                yield ("terminator", f"{name} = '\\0';") if is_text else ("reset", f"{name} = 0;")

    def _starts(self, name: str) -> list[str]:
        """A reset restores what a variable began with. Another number would be a slip in that beginning."""
        value = self._first_values.get(name)
        return ["0", "1"] if value is None or names_in(value) else [self.editor.text(value)]

    @cached_property
    def _first_values(self) -> dict[str, Node]:
        """Those given above the gap."""
        given = []
        for node in descendants(self.gap.around[0]):
            if isinstance(node, c_ast.Decl) and node.init:
                given.append((node.name, node.init))
            elif isinstance(node, c_ast.Assignment) and node.op == "=":
                given.append((self.editor.text(node.lvalue), node.rvalue))
        return {name: value for name, value in reversed(given) if self.editor.syntax.extent(value)[0] < self.gap.token}

    def _separators(self) -> Proposals:
        gap = self.gap
        ends_a_turn = isinstance(gap.following, c_ast.Continue) or (self.is_in_a_turn and gap.following is None)
        if self.editor.symptoms.divergences and (isinstance(gap.previous, LOOPS) or ends_a_turn):
            yield from (("separator", f'printf("{text}");') for text in ("\\n", " "))

    def _jumps(self) -> Proposals:
        editor, function = self.editor, self.component.function
        if isinstance(self.gap.around[-1], c_ast.Case | c_ast.Default):
            yield "fall-through", "break;"
        if self.loop:
            yield from [("jump", "break;")] + [("jump", "continue;")] * (not self.is_in_a_turn)
        if self.owner is not None:
            yield "jump", editor.plain_return(self.component)
        elif function != "main" and not editor.is_void(function):
            yield from (("return", f"return {value};") for value in self._results())

    def _results(self) -> list[str]:
        """A function that returns only constants elsewhere mostly does so here."""
        editor, sort = self.editor, self.editor.scope.result_of(self.component.function)
        if sort is not None and sort not in NUMBERS:
            return [*(term.text for term in editor.scope.every(self.component) if term.sort == sort), "NULL"]
        others = [node.expr for node in descendants(self.gap.around[0]) if isinstance(node, c_ast.Return)]
        constants = ["0", "1", "-1"]
        is_a_verdict = others and all(isinstance(other, c_ast.Constant) for other in others)
        return [*constants, *self.terms] if is_a_verdict else [*self.terms, *constants]

    def _copies(self) -> Proposals:
        syntax = self.editor.syntax
        simple = (
            node for node in descendants(self.gap.around[0]) if node in syntax.statements and self._is_copied(node)
        )
        copies = list(dict.fromkeys(statement_span(syntax, node).text for node in simple))
        yield from (("insertion", text) for text in copies[: tuning.MOST_SUBSTITUTES])

    def _is_copied(self, statement: Node) -> bool:
        """The guesses step numbers, but no pointers."""
        if is_unary(statement, *INCREMENTS):
            return self.editor.scope.sort_of(statement.expr, self.component) in INTO_ARRAYS
        return isinstance(statement, c_ast.Assignment | c_ast.FuncCall)
