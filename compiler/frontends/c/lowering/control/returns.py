"""Leaving a function, by `return` or by reaching its end."""

from cfc.frontends.c import types as c
from cfc.frontends.c.lowering import relaxation
from cfc.frontends.c.lowering.context import Context, Memory
from cfc.frontends.c.lowering.values import convert, rvalue, store
from cfc.frontends.c.parser import Node
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.components import Kind
from cfc.ir.types import I32
from cfc.source import Span

from .base import InAFunction


def leave_function(statements: InAFunction, node: Node, span: Span, *, is_implicit: bool) -> None:
    cx = statements.cx
    type = c.INT if statements.is_main else cx.frame.result
    result: ir.Expression | None = None
    if node is None and statements.is_main:
        result = build.zero(I32)
    elif node is None and isinstance(type, c.Scalar):
        result = _missing_result(cx, type, span)
    elif isinstance(type, c.Scalar):
        result = _returned_value(cx, node, type, statements.is_main)
    elif isinstance(type, c.Record) and node is not None:
        _return_record(cx, node, type)
    elif node is not None:
        statements.expression_statement(node)
    if statements.is_main:
        relaxation.exit_point(cx, span)
    if result is not None or not is_implicit:
        cx.emit(ir.Return(result))


def _missing_result(cx: Context, type: c.Scalar, span: Span) -> ir.Expression:
    missing = ir.Undefined(type.ir, f"the result of {cx.frame.function.name}, which ends without returning one,")
    if not relaxation.is_free(cx):
        return missing
    result = cx.variable(type.ir)
    component = cx.new_component(Kind.RETURN, span)
    cx.emit(ir.Relax(component, [ir.Assign(result, missing)], [ir.Assign(result, relaxation.any_value(type))]))
    return result


def _returned_value(cx: Context, node: Node, type: c.Scalar, is_main: bool) -> ir.Expression:
    def compute() -> ir.Expression:
        value = rvalue(cx, node)
        # `main` gives a status even if it is declared void.
        return ir.Undefined(type.ir, "a void result") if value.type is c.VOID and is_main else convert(cx, value, type)

    if relaxation.is_free(cx):
        return relaxation.value(cx, Kind.RETURN, node, compute, relaxation.any_value(type))
    return compute()


def _return_record(cx: Context, node: Node, type: c.Record) -> None:
    assert cx.frame.result_address
    target = Memory(type, cx.frame.result_address)
    if not relaxation.is_free(cx):
        store(cx, target, rvalue(cx, node))
        return
    component = cx.new_component(Kind.RETURN, cx.syntax.span(node))
    with relaxation.replaced(cx, component, cx.has_effects(node)) as faulty:
        store(cx, target, rvalue(cx, node))
        with cx.capture(faulty):
            relaxation.store_anything(cx, target)
