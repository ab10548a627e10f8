"""Functions that become instructions. Those with two underscores serve the library and the headers."""

from collections.abc import Callable

from pycparser import c_ast

from cfc.frontends.c import literals
from cfc.frontends.c import types as c
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, is_string
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.formats import Conversion, Directive
from cfc.ir.operations import MATH, OFFSET_LIMIT
from cfc.ir.types import F64, F80, I32, I64, PTR, U64
from cfc.observations.programs.comparisons.expectation import FILE_MARK

from . import leaks, relaxation, stack
from .context import NOTHING, Context, LibraryUse, Memory, Operand, Value
from .control import jumps
from .declarators import resolve
from .input import move_input, next_byte
from .values import call_library, constant, convert, place, read, rvalue, store, truth

_ENOMEM = 12
# By the suffix of a function's name.
_REALS = {"f": c.FLOAT, "": c.DOUBLE, "l": c.LONG_DOUBLE}


def fixed_arguments(cx: Context, call: Node, count: int) -> list[Node]:
    nodes = arguments_of(call)
    if len(nodes) != count:
        cx.fail(f"{called_name(call)} takes {count} argument(s), not {len(nodes)}", call)
    return nodes


def _converted(cx: Context, call: Node, *types: c.CType) -> list[ir.Expression]:
    nodes = fixed_arguments(cx, call, len(types))
    pairs = list(zip(nodes, types, strict=True))
    # From the right, as in any call.
    return [cx.hold(convert(cx, rvalue(cx, node), type)) for node, type in reversed(pairs)][::-1]


def _assert(cx: Context, call: Node) -> Operand:
    (node,) = fixed_arguments(cx, call, 1)
    with cx.changed(relaxes=False):
        message = f"the assertion '{' '.join(cx.syntax.span(node).text.split())}' is false"
        cx.emit(ir.Check(truth(cx, node), "assertion", message))
    return NOTHING


def _exit(cx: Context, call: Node) -> Operand:
    (status,) = _converted(cx, call, c.INT)
    component = cx.component
    if component and relaxation.is_free(cx):
        result = cx.variable(I32)
        cx.emit(ir.Relax(component, [ir.Assign(result, status)], [ir.Assign(result, ir.Choose(I32))], result))
        status = result
    relaxation.exit_point(cx, cx.syntax.span(call))
    leave_program(cx, status, flushes=called_name(call) == "exit")
    return NOTHING


def leave_program(cx: Context, status: ir.Expression, *, flushes: bool = True) -> None:
    if flushes and cx.uses.has_exit_handlers:
        status = cx.hold(status)
        call_library(cx, "__at_exit", build.NULL)
    if flushes:
        leaks.check_at_exit(cx)
    if flushes and (cx.observed.trailer or cx.uses.holds_back_output):
        call_library(cx, "fflush", build.NULL)
    if cx.observed.trailer:
        call_library(cx, "__print_trailer", status := cx.hold(status))
    cx.emit(ir.Exit(status))


def _tape(cx: Context, call: Node) -> Operand:
    return Value(c.INT, ir.Input(I32, Directive("t"), "value", _converted(cx, call, c.INT)[0], in_order=False))


def _library_use(cx: Context, call: Node) -> Operand:
    return Value(c.INT, ir.Const(I32, int(getattr(cx.uses, called_name(call).strip("_")))))


def _print_byte(cx: Context, call: Node) -> Operand:
    cx.emit(ir.PrintValue(Conversion("c"), *_converted(cx, call, c.UNSIGNED_CHAR)))
    return NOTHING


def _print_status(cx: Context, call: Node) -> Operand:
    cx.emit(ir.Print(FILE_MARK))
    cx.emit(ir.PrintValue(Conversion("d", "0", 3), *_converted(cx, call, c.INT)))
    return NOTHING


def _print_anything(cx: Context, call: Node) -> Operand:
    cx.emit(ir.PrintAnything())
    return NOTHING


def _set_jump(cx: Context, call: Node) -> Operand:
    return Value(c.INT, jumps.set_jump(cx, call, *_converted(cx, call, c.VOID_POINTER)))


def _jump(cx: Context, call: Node) -> Operand:
    jumps.jump(cx, *_converted(cx, call, c.LONG, c.INT))
    return NOTHING


def _fail(cx: Context, call: Node) -> Operand:
    nodes = fixed_arguments(cx, call, 2)
    if not all(map(is_string, nodes)):
        cx.fail(f"{called_name(call)} takes two string literals", call)
    kind, message = (literals.string(node.value, None).decode(errors="replace") for node in nodes)
    # A flaw is its own culprit, by which it can be tolerated.
    cx.emit(ir.Check(build.FALSE, kind, message, culprit=message * (called_name(call) == "__flaw")))
    return NOTHING


def _allocation(cx: Context, call: Node) -> Operand:
    name = called_name(call)
    factors = _converted(cx, call, *[c.LONG] * (1 + (name == "calloc")))
    size = cx.hold(build.apply("mul", *factors)) if name == "calloc" else factors[0]
    storage = ir.Storage.STACK if name == "alloca" else ir.Storage.HEAP
    return Value(c.VOID_POINTER, _new_block(cx, call, size, storage, b"" if name == "calloc" else None))


def _reallocation(cx: Context, call: Node) -> Operand:
    old, size = _converted(cx, call, c.VOID_POINTER, c.LONG)
    result = _new_block(cx, call, size, ir.Storage.HEAP, None)
    cx.emit(ir.Call(result, cx.use(cx.library("__moved")), (result, old, size)))
    return Value(c.VOID_POINTER, result)


def _new_block(cx: Context, call: Node, size: ir.Expression, storage: ir.Storage, data: bytes | None) -> ir.Var:
    span, result = cx.syntax.span(call), cx.variable(PTR)
    granted, component = relaxation.size(cx, span, "", size)
    what = "allocated memory" if span.source.builtin else f"the memory allocated on line {span.line}"
    what = ir.RECORD if span.source.builtin and cx.frame.function.name not in leaks.ALLOCATORS else what
    cx.untyped_blocks[result] = block = ir.Allocate(result, granted, storage, what, data, sized_by=component)
    if storage is ir.Storage.STACK:
        cx.emit(block)
        stack.reserve_dynamic(cx, size, what, component, is_kept=True)
    elif span.source.builtin or (isinstance(size, ir.Const) and 0 <= size.value < OFFSET_LIMIT):
        cx.emit(block)
        leaks.note_block(cx, block)
    else:
        with cx.when(build.apply("lt", build.convert(size, U64), ir.Const(U64, OFFSET_LIMIT))) as otherwise:
            cx.emit(block)
            leaks.note_block(cx, block)
        with cx.capture(otherwise):
            cx.report("invalid-size", "this size is negative or far too large, so the result is NULL", fatal=False)
            cx.assign(result, build.NULL)
            if cx.uses.reads_errno:
                call_library(cx, "__fail_with", ir.Const(I32, _ENOMEM))
    return result


def _release(cx: Context, call: Node) -> Operand:
    cx.emit(ir.Release(block := _converted(cx, call, c.VOID_POINTER)[0]))
    if cx.observed.leaks:
        call_library(cx, "__forget_block", block)
    return NOTHING


def _clear(cx: Context, call: Node) -> Operand:
    cx.emit(ir.Fill(_converted(cx, call, c.VOID_POINTER)[0], defined=True))
    return NOTHING


def _or_zero(cx: Context, call: Node) -> Operand:
    type = c.UNSIGNED_CHAR if called_name(call) == "__byte_or_zero" else c.UNSIGNED_LONG
    return Value(type, ir.Load(type.ir, _converted(cx, call, c.VOID_POINTER)[0], or_zero=True))


def _extent(cx: Context, call: Node) -> Operand:
    return Value(c.LONG, ir.Extent(I64, *_converted(cx, call, c.VOID_POINTER)))


def _mathematical(cx: Context, call: Node) -> Operand:
    name = called_name(call)
    operation = name if name in MATH else name[:-1]
    type = _REALS[name[len(operation) :]]
    exact = type.ir if type is c.LONG_DOUBLE else F64
    operands = [build.convert(operand, exact) for operand in _converted(cx, call, *[type] * MATH[operation])]
    if operation == "pow" and isinstance(operands[1], ir.Const) and operands[1].value == 2:
        # The same value, but one that clauses can express.
        operation, operands = "mul", [operands[0], operands[0]]
    result = build.convert(build.apply(operation, *operands), type.ir)
    if cx.uses.reads_errno and cx.frame is not cx.startup:
        result = cx.hold(result)
        may_vanish = ir.Const(I32, int(name.startswith(("exp", "pow")) and operation != "expm1"))
        call_library(cx, "__set_errno", *map(_stand_in, (result, operands[0], operands[-1])), may_vanish)
    return Value(type, result)


def _stand_in(real: ir.Expression) -> ir.Expression:
    """A double that is zero, infinite or no number just when `real` is."""
    if real.type is not F80:
        return build.convert(real, F64)
    is_ordinary = build.apply("ne", real, build.apply("add", real, real))
    is_ordinary = build.apply("and", is_ordinary, build.apply("eq", real, real))
    return build.select(is_ordinary, ir.Const(F64, 1.0), build.convert(real, F64))


def _spell(cx: Context, call: Node) -> Operand:
    type = _REALS[called_name(call).removeprefix("__spell")]
    return Value(c.INT, build.apply("spell", *_converted(cx, call, type, c.INT, c.INT, c.INT), type=I32))


def _decimal(cx: Context, call: Node) -> Operand:
    type = _REALS[called_name(call).removeprefix("__decimal")]
    operands = _converted(cx, call, c.UNSIGNED_LONG, c.UNSIGNED_LONG, c.INT)
    return Value(type, build.apply("decimal", *operands, type=type.ir))


def _input_position(cx: Context, call: Node) -> Operand:
    return Value(c.INT, cx.hold(relaxation.input_position(cx)))


def _input_seek(cx: Context, call: Node) -> Operand:
    move_input(cx, *_converted(cx, call, c.INT))
    return NOTHING


def _input_field(cx: Context, call: Node) -> Operand:
    name, (position,) = called_name(call), _converted(cx, call, c.INT)
    part = "start" if name == "__input_start" else "value"
    return Value(c.INT, ir.Input(I32, Directive("b"), part, position, in_order=name == "__input_taken"))


def _choose(cx: Context, call: Node) -> Operand:
    return Value(c.CHAR, cx.hold(relaxation.any_value(c.CHAR)))


def _variadic_start(cx: Context, call: Node) -> Operand:
    if cx.frame.variadic_arguments is None:
        cx.fail("va_start is used in a function that is not variadic", call)
    store(cx, place(cx, fixed_arguments(cx, call, 1)[0]), Value(c.STRING, cx.frame.variadic_arguments))
    return NOTHING


def _variadic_argument(cx: Context, call: Node) -> Operand:
    node, type = fixed_arguments(cx, call, 2)
    cursor = place(cx, node)
    address = cx.hold(convert(cx, read(cx, cursor), c.STRING))
    store(cx, cursor, Value(c.STRING, build.offset(address, 8)))
    wanted = resolve(cx, type)
    return Memory(wanted, cx.hold(ir.Load(PTR, address)) if c.is_passed_by_address(wanted) else address)


def _offset_of(cx: Context, call: Node) -> Operand:
    def locate(node: Node) -> tuple[c.CType, int]:
        if isinstance(node, c_ast.ArrayRef):
            array, offset = locate(node.name)
            if isinstance(array, c.Array) and array.element.size:
                return array.element, offset + constant(cx, node.subscript) * array.element.size
        else:
            is_nested = isinstance(node, c_ast.StructRef)
            record, offset = locate(node.name) if is_nested else (resolve(cx, type), 0)
            if isinstance(record, c.Record) and (path := record.path((node.field if is_nested else node).name)):
                return path[-1].type, offset + sum(member.offset for member in path)
        cx.fail("offsetof needs a member of the type", call)

    type, designator = fixed_arguments(cx, call, 2)
    return Value(c.UNSIGNED_LONG, ir.Const(c.UNSIGNED_LONG.ir, locate(designator)[1]))


_Builtin = Callable[[Context, Node], Operand]
_PURE: dict[str, _Builtin] = {
    **{name + suffix: _mathematical for name in MATH for suffix in ("", "f", "l")},
    **{f"__{name}": _library_use for name in LibraryUse._fields},
    "__tape": _tape,
    **dict.fromkeys(("__byte_or_zero", "__word_or_zero"), _or_zero),
    "__extent": _extent,
    **dict.fromkeys(("__spell", "__spelll"), _spell),
    **{f"__decimal{suffix}": _decimal for suffix in _REALS},
    **dict.fromkeys(("offsetof", "__builtin_offsetof"), _offset_of),
}
PURE_BUILTINS = set(_PURE)
BUILTINS: dict[str, _Builtin] = {
    **_PURE,
    "assert": _assert,
    "exit": _exit,
    "_Exit": _exit,
    "_exit": _exit,
    "malloc": _allocation,
    "calloc": _allocation,
    "alloca": _allocation,
    "realloc": _reallocation,
    "__release": _release,
    "__clear": _clear,
    "__fail": _fail,
    "__flaw": _fail,
    "__choose": _choose,
    "__print_byte": _print_byte,
    "__print_status": _print_status,
    "__print_anything": _print_anything,
    "setjmp": _set_jump,
    "__jump": _jump,
    "__input_next": lambda cx, call: next_byte(cx),
    "__input_position": _input_position,
    "__input_seek": _input_seek,
    "__input_byte": _input_field,
    "__input_taken": _input_field,
    "__input_start": _input_field,
    "__va_start": _variadic_start,
    "__builtin_va_arg": _variadic_argument,
}
