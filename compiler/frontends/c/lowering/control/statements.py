"""Statements, one method per rule of the grammar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import groupby

from pycparser import c_ast

from cfc import tuning
from cfc.frontends.c.gaps import Site
from cfc.frontends.c.lowering import relaxation
from cfc.frontends.c.lowering.calls import library_name
from cfc.frontends.c.lowering.context import NOTHING, Context, LibraryUse, Operand, Register
from cfc.frontends.c.lowering.declarations import declaration
from cfc.frontends.c.lowering.expressions import discard
from cfc.frontends.c.lowering.lifetimes import inner_block
from cfc.frontends.c.lowering.values import rvalue, truth
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import INPUT_FUNCTIONS, OUTPUT_FUNCTIONS, called_name, descendants, written_by
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.components import Kind
from cfc.ir.types import U1

from . import insertions, jumps
from .labels import Labels
from .returns import leave_function
from .switches import dispatch


class Statements:
    """Translates the body of one function."""

    def __init__(self, cx: Context, body: Node, is_main: bool) -> None:
        self.cx = cx
        self.body = body
        self.is_main = is_main
        self.labels = Labels(cx, body)
        self.break_label: int | None = None
        self.continue_label: int | None = None
        self.goto_label: int | None = None
        self.landings: ir.Body = []
        # Whether a missing guard keeps the next statement from running.
        self.omits_next: ir.Var | None = None

    def function_body(self) -> None:
        cx, items = self.cx, self.body.block_items or []
        if self.labels.numbers:
            self.labels.seek(None)
        if self.labels.named:
            loop = ir.Loop(cx.label(), [], [])
            cx.emit(loop)
            with cx.capture(loop.body), cx.labelled_block() as self.goto_label:
                self.sequence(items)
                cx.emit(ir.Leave(loop.label))
            with cx.capture(self.landings):
                for name, label in self.labels.named.items():
                    if name.startswith(jumps.LABEL):
                        jumps.landing(cx, label.coord.line, partial(self.go_to, label))
        else:
            self.sequence(items)
        self.labels.check_jumps()
        # An edit or a missing guard may take the last `return` away.
        has_return = bool(items) and isinstance(items[-1], c_ast.Return)
        if not has_return or cx.variants or cx.gaps:
            cx.span = cx.syntax.tokens[cx.syntax.extent(self.body)[1]].span
            with cx.changed(relaxes=cx.relaxes and not has_return):
                leave_function(self, None, cx.span, is_implicit=True)

    def go_to(self, label: Node) -> None:
        assert self.goto_label
        self.labels.seek(label)
        self.cx.emit(ir.Leave(self.goto_label))

    def block(self, node: Node) -> Operand:
        items = node.block_items or []
        with self.cx.changed(scope=self.cx.scope.new_child(), component=None):
            has_value = bool(items) and type(items[-1]) not in _RULES
            self.sequence(items[: len(items) - has_value])
            return rvalue(self.cx, items[-1]) if has_value else NOTHING

    def sequence(self, items: list[Node]) -> None:
        if not any(item in self.labels.inside for item in items):
            for item in items:
                self.statement(item)
            return
        for has_labels, group in groupby(items, self.labels.inside.__contains__):
            if has_labels:
                for item in group:
                    self.statement(item)
            else:
                with self.cx.when(self.labels.running):
                    self.sequence(list(group))

    def statement(self, node: Node) -> None:
        cx = self.cx
        if not (cx.variants or cx.gaps) or node in self.labels.inside:
            self.own_statement(node)
            return
        self.between((node, "before"))
        omitted, self.omits_next = self.omits_next, None
        if (node, "instead") in cx.variants:
            with cx.capture(insertions.variants_of(self, cx.variants[node, "instead"])):
                self.own_statement(node)
        elif omitted:
            with cx.when(build.negate(omitted)):
                self.own_statement(node)
        else:
            self.own_statement(node)
        self.between((node, "after"))

    def between(self, site: Site) -> None:
        cx = self.cx
        if site in cx.variants:
            insertions.variants_of(self, cx.variants[site])
        elif site in cx.gaps and cx.relaxes:
            gap, component = cx.gaps[site]
            if gap.following in cx.syntax.statements and gap.following not in self.labels.inside:
                self.omits_next = cx.variable(U1)
                cx.assign(self.omits_next, build.FALSE)
            insertions.missing_code(self, component, self.omits_next)

    def own_statement(self, node: Node) -> None:
        cx, rule = self.cx, _RULES.get(type(node))
        cx.span = cx.syntax.token(node).span if rule and node.coord else cx.syntax.span(node)
        if rule is None:
            self.expression_statement(node)
        elif node in self.labels.inside and isinstance(node, c_ast.If | c_ast.Switch | _Loop):
            with cx.when(build.apply("or", self.labels.running, self.labels.sought_in(node))):
                rule(self, node)
        else:
            rule(self, node)

    @contextmanager
    def unless_seeking(self, statement: Node) -> Iterator[ir.Body]:
        """The part of a statement that a jump into it passes over; gives what runs instead."""
        if statement in self.labels.inside:
            with self.cx.when(self.labels.running) as instead:
                yield instead
        else:
            yield []

    def compound_statement(self, node: Node) -> None:
        with self.scope_of(node):
            self.sequence(node.block_items or [])

    @contextmanager
    def scope_of(self, node: Node) -> Iterator[None]:
        with self.cx.changed(scope=self.cx.scope.new_child()), inner_block(self.cx, self.labels.sought_in(node)):
            yield

    def expression_statement(self, node: Node) -> None:
        cx = self.cx
        while isinstance(node, c_ast.Cast) and node not in cx.variants:
            node = node.expr
        if isinstance(node, c_ast.ExprList) and node not in cx.variants:
            for item in node.exprs:
                self.expression_statement(item)
            return
        cx.span, kind = cx.syntax.span(node), self.kind_of(node)
        if kind is None or not cx.relaxes:
            discard(cx, node)
            return
        component = cx.new_component(kind, cx.span, node=node)
        if kind is Kind.CALL:
            with relaxation.replaced(cx, component, has_effects=True):
                discard(cx, node)
            return
        calls = [inner for inner in descendants(node) if isinstance(inner, c_ast.FuncCall)]
        target = cx.scope.get(written_by(node).name) if isinstance(written_by(node), c_ast.ID) else None
        result = target.var if isinstance(target, Register) else None
        with relaxation.replaced(cx, component, any(map(cx.has_effects, calls)), result) as faulty:
            discard(cx, node)
            if relaxation.is_free(cx):
                with cx.capture(faulty):
                    relaxation.overwrite_targets(cx, node)

    def kind_of(self, node: Node) -> Kind | None:
        """None if the statement is no component, or makes its own."""
        name = library_name(self.cx, node)
        if name in INPUT_FUNCTIONS or name in OUTPUT_FUNCTIONS or name in ("assert", "setjmp"):
            return None
        if isinstance(node, c_ast.FuncCall):
            return Kind.CALL
        if isinstance(node, c_ast.Assignment) and library_name(self.cx, node.rvalue) in INPUT_FUNCTIONS:
            return Kind.INPUT
        return Kind.ASSIGNMENT if any(written_by(inner) is not None for inner in descendants(node)) else None

    def condition(self, node: Node) -> ir.Expression:
        self.cx.span = self.cx.syntax.span(node)
        return relaxation.condition(self.cx, node, lambda: truth(self.cx, node))

    def if_statement(self, node: Node) -> None:
        cx, chain = self.cx, [node]
        while isinstance(chain[-1].iffalse, c_ast.If):
            chain.append(chain[-1].iffalse)
        if len(chain) > tuning.LONGEST_NESTED_CHAIN and node not in self.labels.inside:
            self.flat_chain(chain)
            return
        first = len(cx.program.components)
        if cx.frame.function.is_library and (decided := self.decided(node.cond)) is not None:
            # The library asks how the program uses it, and what it does not need is not even translated.
            for arm in filter(None, [node.iftrue if decided else node.iffalse]):
                self.statement(arm)
            return
        with self.unless_seeking(node) as instead:
            condition = self.condition(node.cond)
            if node in self.labels.inside:
                own, condition = condition, cx.variable(U1)
                cx.assign(condition, own)
                instead.append(ir.Assign(condition, self.labels.sought_in(node.iftrue)))
        with relaxation.governed(cx, first):
            with cx.when(condition) as otherwise:
                self.statement(node.iftrue)
            if node.iffalse is not None:
                with cx.capture(otherwise):
                    self.statement(node.iffalse)

    def decided(self, condition: Node) -> bool | None:
        if not any(called_name(node).strip("_") in LibraryUse._fields for node in descendants(condition)):
            return None
        with self.cx.capture() as effects:
            value = truth(self.cx, condition)
        return bool(value.value) if isinstance(value, ir.Const) and not effects else None

    def flat_chain(self, chain: list[Node]) -> None:
        cx = self.cx
        with cx.labelled_block() as done:
            for link in chain:
                first = len(cx.program.components)
                with cx.when(self.condition(link.cond)), relaxation.governed(cx, first):
                    self.statement(link.iftrue)
                    cx.emit(ir.Leave(done))
            if chain[-1].iffalse is not None:
                self.statement(chain[-1].iffalse)

    def switch_statement(self, node: Node) -> None:
        cx, first = self.cx, len(self.cx.program.components)
        cases = [label for label in self.labels.inside.get(node.stmt, ()) if not isinstance(label, c_ast.Label)]
        self.labels.jumps += [(case, case, cx.frame.variable_arrays) for case in cases]
        with cx.labelled_block() as done, self.jumping_to(done, self.continue_label):
            with self.unless_seeking(node):
                dispatch(cx, self.labels, node.cond, cases, done)
            if node.stmt in self.labels.inside:
                with relaxation.governed(cx, first):
                    self.statement(node.stmt)
            else:
                # No run gets there, but it must be valid.
                with cx.changed(relaxes=False, gaps={}), cx.capture():
                    self.statement(node.stmt)
        if cases:
            self.labels.seek(None)

    def labelled_statement(self, node: Node) -> None:
        if node not in self.labels.numbers:
            self.cx.refuse("a label inside an expression")
        self.labels.arrays_at[node] = self.cx.frame.variable_arrays
        with self.cx.when(build.equals(self.labels.sought, self.labels.numbers[node])):
            self.labels.seek(None)
        items = [node.stmt] if isinstance(node, c_ast.Label) else node.stmts
        if any(item in self.labels.inside for item in items):
            self.sequence(items)
        else:
            with self.cx.when(self.labels.running):
                self.sequence(items)

    @contextmanager
    def jumping_to(self, break_label: int | None, continue_label: int | None) -> Iterator[None]:
        saved = self.break_label, self.continue_label
        self.break_label, self.continue_label = break_label, continue_label
        try:
            yield
        finally:
            self.break_label, self.continue_label = saved

    def iteration_statement(self, node: Node) -> None:
        cx, keyword = self.cx, self.cx.span
        loop = ir.Loop(cx.label(), [], [])
        with self.scope_of(node):
            if getattr(node, "init", None) is not None:
                with self.unless_seeking(node):
                    self.statement(node.init)
            cx.span = keyword
            cx.emit(loop)
            first = len(cx.program.components)
            if not isinstance(node, c_ast.DoWhile) and node.cond is not None:
                with cx.capture(loop.header), self.unless_seeking(node):
                    self.leave_unless(node.cond, loop)
            with cx.capture(loop.body):
                with relaxation.governed(cx, first):
                    self.loop_body(node, loop)
                if isinstance(node, c_ast.DoWhile):
                    governs = len(cx.program.components) - first
                    self.leave_unless(node.cond, loop)
                    if cx.relaxes:
                        cx.program.components[first + governs].governs = governs

    def loop_body(self, node: Node, loop: ir.Loop) -> None:
        cx, iteration = self.cx, ir.Block(self.cx.label(), [])
        with cx.capture(iteration.body), self.jumping_to(loop.label, iteration.label):
            self.statement(node.stmt)
        continues = any(isinstance(i, ir.Leave) and i.label == iteration.label for i in ir.walk(iteration.body))
        cx.body += [iteration] if continues else iteration.body
        if getattr(node, "next", None) is not None:
            self.statement(node.next)

    def leave_unless(self, condition: Node, loop: ir.Loop) -> None:
        with self.cx.when(build.negate(self.condition(condition))):
            self.cx.emit(ir.Leave(loop.label))

    def jump_statement(self, node: Node) -> None:
        cx = self.cx
        label = {c_ast.Break: self.break_label, c_ast.Continue: self.continue_label}.get(type(node), self.goto_label)
        if isinstance(node, c_ast.Goto) and node.name not in self.labels.named:
            cx.fail(f"the label '{node.name}' is not defined", node)
        if label is None:
            cx.fail("this statement is not inside a loop", node)
        with cx.capture() as jump:
            if isinstance(node, c_ast.Goto):
                self.labels.jumps.append((node, self.labels.named[node.name], cx.frame.variable_arrays))
                self.labels.seek(self.labels.named[node.name])
            cx.emit(ir.Leave(label))
        if cx.relaxes:
            with relaxation.relax(cx, cx.new_component(Kind.JUMP, cx.syntax.span(node))):
                cx.body += jump
        else:
            cx.body += jump

    def return_statement(self, node: Node) -> None:
        self.cx.span = self.cx.syntax.span(node)
        leave_function(self, node.expr, self.cx.span, is_implicit=False)

    def declaration_list(self, node: Node) -> None:
        for item in node.decls:
            if set(item.storage) - {"auto", "register"}:
                self.cx.fail(f"a for loop cannot declare something {item.storage[0]}", item)
            self.statement(item)

    def declaration(self, node: Node) -> None:
        declaration(self.cx, node)

    def empty_statement(self, node: Node) -> None:
        """Nothing happens."""


_Loop = c_ast.While | c_ast.DoWhile | c_ast.For
_RULES: dict[type, Callable[[Statements, Node], None]] = {
    c_ast.Compound: Statements.compound_statement,
    c_ast.If: Statements.if_statement,
    c_ast.Switch: Statements.switch_statement,
    c_ast.Return: Statements.return_statement,
    c_ast.DeclList: Statements.declaration_list,
    **dict.fromkeys((c_ast.While, c_ast.DoWhile, c_ast.For), Statements.iteration_statement),
    **dict.fromkeys((c_ast.Label, c_ast.Case, c_ast.Default), Statements.labelled_statement),
    **dict.fromkeys((c_ast.Break, c_ast.Continue, c_ast.Goto), Statements.jump_statement),
    **dict.fromkeys((c_ast.Decl, c_ast.Typedef, c_ast.StaticAssert), Statements.declaration),
    **dict.fromkeys((c_ast.EmptyStatement, c_ast.Pragma), Statements.empty_statement),
}
