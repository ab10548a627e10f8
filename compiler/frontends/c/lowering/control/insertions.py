"""What may stand between two statements: the code that a faulty `missing` component supplies, or that of an edit."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from pycparser import c_ast

from cfc import tuning
from cfc.errors import InputError
from cfc.frontends.c import types as c
from cfc.frontends.c.lowering import relaxation
from cfc.frontends.c.lowering.context import Register
from cfc.frontends.c.lowering.expressions import chosen_variant
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import descendants, written_by
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.components import Component
from cfc.ir.types import I32, U1

from .base import InAFunction


def missing_code(statements: InAFunction, component: Component, omits_next: ir.Var | None) -> None:
    """Each time, one statement's worth: an assignment, a jump, a print, a guard on the next statement, or nothing."""
    cx = statements.cx
    with cx.capture() as faulty, cx.changed(relaxes=False), cx.labelled_block() as done:

        def maybe(emit: Callable[[], None]) -> None:
            with suppress(InputError):
                with cx.capture() as body:
                    emit()
                cx.emit(ir.If(ir.Choose(U1), [*body, ir.Leave(done)], []))

        if omits_next:
            maybe(partial(cx.assign, omits_next, build.TRUE))
        for target in _targets(statements, component):
            maybe(partial(relaxation.overwrite, cx, target))
        for label in filter(None, (statements.break_label, statements.continue_label)):
            maybe(partial(cx.emit, ir.Leave(label)))
        type = c.INT if statements.is_main else cx.frame.result
        if isinstance(type, c.Scalar | c.Void):
            maybe(partial(cx.emit, ir.Return(relaxation.any_value(type) if isinstance(type, c.Scalar) else None)))
        maybe(partial(cx.emit, ir.PrintAnything()))
    cx.emit(ir.Relax(component, [], faulty))


def _targets(statements: InAFunction, component: Component) -> list[Node]:
    """What the function writes anywhere, nearest first, and then its other variables."""
    syntax, scope = statements.cx.syntax, statements.cx.scope
    written = [target for node in descendants(statements.body) if (target := written_by(node)) is not None]
    written.sort(key=lambda target: abs(syntax.span(target).start - component.span.start))
    named = [
        n for n in descendants(statements.body) if isinstance(n, c_ast.ID) and isinstance(scope.get(n.name), Register)
    ]
    distinct = {syntax.span(target).text: target for target in (*written, *named)}
    return list(distinct.values())[: tuning.MOST_MISSING_TARGETS]


def variants_of(statements: InAFunction, variants: Sequence[tuple[int, Node]]) -> ir.Body:
    """Run the statement whose number is chosen; gives the body that runs if none is. Invalid C is left out."""
    cx, arms = statements.cx, []
    for number, variant in variants:
        with suppress(InputError), cx.changed(variants={}, scope=cx.scope.new_child()), cx.capture() as body:
            if variant is not None:
                statements.statement(variant)
            arms.append((number, body))
    chosen = chosen_variant(cx)
    taken = cx.variable(U1)
    cx.assign(taken, build.FALSE)

    def search(among: list[tuple[int, ir.Body]]) -> ir.Body:
        if len(among) <= 1:
            return [ir.If(build.equals(chosen, n), [ir.Assign(taken, build.TRUE), *body], []) for n, body in among]
        middle = len(among) // 2
        is_below = build.apply("lt", chosen, ir.Const(I32, among[middle][0]))
        return [ir.If(is_below, search(among[:middle]), search(among[middle:]))]

    cx.body += search(arms)
    cx.emit(neither := ir.If(taken, [], []))
    return neither.otherwise
