"""The fault models: what each component may do when it is unhealthy. See `spec/fault-models.md`.

Back ends know nothing of this. They see only `Relax` instructions whose faulty arm uses `Choose`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pycparser import c_ast

from cfc import tuning
from cfc.frontends.c import types as c
from cfc.frontends.c.lexer import NamedConstant
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import bases_of, descendants, written_by
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.components import Component, Kind
from cfc.ir.types import I32, I64, PTR, U1, Type
from cfc.source import Span

from .context import Context, Memory, Place, Register, Value
from .streams import STDERR
from .values import advance, call_library, few_scalars, place, rvalue, store, type_of


def is_free(cx: Context) -> bool:
    return cx.relaxes and cx.options.fault_model == "free"


def _unusual() -> ir.Expression:
    return ir.Choose(U1, usually_zero=True)


@contextmanager
def relax(cx: Context, component: Component, result: ir.Var | None = None) -> Iterator[ir.Body]:
    """Emit what follows as the healthy arm; gives the faulty one."""
    instruction = ir.Relax(component, [], [], result)
    cx.emit(instruction)
    with cx.capture(instruction.healthy), cx.changed(component=component):
        yield instruction.faulty


@contextmanager
def optionally(cx: Context, component: Component) -> Iterator[None]:
    """Emit what follows so that it always runs in a healthy component, and may or may not in a faulty one.

    A rewritten expression may keep the effects of the original or drop them, so both must be possible.
    """
    omitted = cx.variable(U1)
    cx.emit(ir.Relax(component, [ir.Assign(omitted, build.FALSE)], [ir.Assign(omitted, _unusual())]))
    with cx.when(build.negate(omitted)), cx.changed(component=component):
        yield


@contextmanager
def replaced(cx: Context, component: Component, has_effects: bool, result: ir.Var | None = None) -> Iterator[ir.Body]:
    """Like `relax`, but code that has effects may also run before the faulty arm."""
    if has_effects and is_free(cx):
        with optionally(cx, component):
            faulty: ir.Body = []
            yield faulty
        if faulty:
            cx.emit(ir.Relax(component, [], faulty, result))
    else:
        with relax(cx, component, result) as faulty:
            yield faulty


def any_value(type: c.Scalar) -> ir.Expression:
    if type is c.BOOL:
        return build.convert(ir.Choose(U1), type.ir)
    if isinstance(type, c.Pointer):
        pointee = "" if type.target is c.VOID else str(type.target)
        return ir.Choose(type.ir, pointee=pointee, stride=type.target.alignment)
    return ir.Choose(type.ir)


def value(cx: Context, kind: Kind, node: Node, compute: Callable[[], ir.Expression], free: ir.Expression) -> ir.Var:
    """A new component that computes the value of `node`, or gives `free`."""
    span = cx.syntax.span(node)
    component, result = cx.new_component(kind, span, node=node), cx.variable(free.type)
    with cx.changed(span=span), replaced(cx, component, cx.has_effects(node), result) as faulty:
        cx.assign(result, compute())
        faulty.append(ir.Assign(result, free))
    return result


def condition(cx: Context, node: Node, compute: Callable[[], ir.Expression], type: Type = U1) -> ir.Expression:
    if cx.relaxes:
        return value(cx, Kind.CONDITION, node, compute, ir.Choose(type))
    return compute()


@contextmanager
def governed(cx: Context, first: int) -> Iterator[None]:
    """Count the components that follow as controlled by the condition that is component `first`."""
    before = len(cx.program.components)
    yield
    if cx.relaxes and first < before:
        cx.program.components[first].governs += len(cx.program.components) - before


def exit_point(cx: Context, span: Span) -> None:
    if cx.relaxes:
        with cx.capture([ir.PrintAnything()]) as faulty:
            if cx.observed.errors:
                call_library(cx, "__write_anything", ir.Const(PTR, STDERR))
        cx.emit(ir.Relax(cx.new_component(Kind.EXIT, span), [], faulty))


def named_constant(cx: Context, macro: NamedConstant, literal: ir.Const) -> ir.Expression:
    if not is_free(cx):
        return literal
    key = macro.span.source.name, macro.span.start
    if key not in cx.shared:
        var = cx.shared[key] = cx.variable(literal.type, macro.name, is_global=True)
        cx.literals[var] = literal
        with cx.changed(frame=cx.startup):
            component = cx.new_component(Kind.CONSTANT, macro.span, macro.name)
        free = ir.Choose(var.type, shared=True)
        cx.startup.prologue.append(ir.Relax(component, [ir.Assign(var, literal)], [ir.Assign(var, free)], var))
    return cx.shared[key]


def size(cx: Context, span: Span, name: str, declared: ir.Expression) -> tuple[ir.Expression, Component | None]:
    if not is_free(cx):
        return declared, None
    component, result = cx.new_component(Kind.SIZE, span, name), cx.variable(I64)
    declared = cx.hold(declared)
    larger = build.apply(
        "add", build.apply("mul", declared, ir.Const(I64, tuning.ENLARGED[0])), ir.Const(I64, tuning.ENLARGED[1])
    )
    cx.emit(ir.Relax(component, [ir.Assign(result, declared)], [ir.Assign(result, larger)]))
    return result, component


def input_position(cx: Context) -> ir.Var:
    return cx.global_variable(I32, ir.INPUT_POSITION)


def consume_anything(cx: Context) -> None:
    cx.assign(input_position(cx), ir.Advance(I32, input_position(cx)))


def store_anything(cx: Context, target: Place) -> None:
    if isinstance(target.type, c.Scalar):
        store(cx, target, Value(target.type, any_value(target.type)))
    elif isinstance(target, Memory):
        address = cx.hold(target.address)
        for offset, type in few_scalars(target.type) or ():
            store_anything(cx, Memory(type, build.offset(address, offset)))


def overwrite_targets(cx: Context, expression: Node) -> None:
    """Store anything in everything that `expression` assigns to."""
    for node in descendants(expression):
        if (target := written_by(node)) is not None:
            overwrite(cx, target)


def overwrite(cx: Context, target: Node) -> None:
    """Store anything in `target`. For an element this may instead be any element of its array, or none."""
    with cx.changed(relaxes=False):
        with cx.capture() as preparation:
            anywhere = _anywhere(cx, target)
        if anywhere is None or not isinstance(anywhere.type, c.Scalar | c.Record):
            return
        if isinstance(target, c_ast.ID):
            store_anything(cx, anywhere)
            return
        with cx.when(_unusual()) as usually, cx.when(ir.Choose(U1)):
            cx.body += preparation
            store_anything(cx, anywhere)
        if not any(isinstance(node, c_ast.FuncCall) and cx.has_effects(node) for node in descendants(target)):
            with cx.capture(usually):
                store_anything(cx, place(cx, target))


def _anywhere(cx: Context, node: Node) -> Place | None:
    if isinstance(node, c_ast.StructRef) and node.type == ".":
        whole = _anywhere(cx, node.name)
        if not (isinstance(whole, Memory) and isinstance(whole.type, c.Record)):
            return None
        return whole.part(*whole.type.path(node.field.name))
    if bases := bases_of(node):
        base = next((each for each in bases[:-1] if not c.is_integer(type_of(cx, each))), bases[-1])
        outer = _anywhere(cx, base) if isinstance(base, c_ast.ArrayRef | c_ast.StructRef) else None
        if isinstance(outer, Memory) and isinstance(outer.type, c.Array):
            start = Value(c.decayed(outer.type), outer.address)
        elif isinstance(outer, Memory) and isinstance(outer.type, c.Pointer):
            start = Value(outer.type, ir.Load(outer.type.ir, outer.address))
        elif cx.has_effects(base):
            return None
        else:
            start = rvalue(cx, base)
        if not isinstance(start.type, c.Pointer):
            return None
        return Memory(start.type.target, advance(cx, start.ir, start.type.target, ir.Choose(I32)))
    operand = None if cx.has_effects(node) else cx.expression(node)
    return operand if isinstance(operand, Register | Memory) else None
