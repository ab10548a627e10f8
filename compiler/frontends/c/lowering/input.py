"""Input calls. With a literal format they look values up in the test's input, and no text is ever parsed.

Any other call goes to the library's general `scanf`.
"""

import re
from collections.abc import Callable, Iterator

from pycparser import c_ast

from cfc.frontends.c import literals
from cfc.frontends.c import types as c
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import SCANNERS, arguments_of, called_name, is_string, is_unary
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.components import Kind
from cfc.ir.formats import Directive
from cfc.ir.types import I8, I32, U1

from . import relaxation
from .context import Context, Memory, Place, Register, Value
from .order import check_order
from .streams import STDIN, known_stream, stream_of
from .values import call_library, check_addressable, read, rvalue, store, temporary_object, type_of, write

_DIRECTIVE = re.compile(
    rb"(\s+)|%(\*?)(?:'|I(?!(?:64|32)[diuoxX]))*(\d{0,9})(hh|h|ll|l|L|z|j|t|q|I64|I32|)(\[\^?\]?[^\]]*\]|.?)|(.)",
    re.DOTALL,
)
_INTEGERS = {"hh": c.CHAR, "h": c.SHORT, "": c.INT, "I32": c.INT}
_REALS = {"": c.FLOAT, "l": c.DOUBLE}
# For each function that reads one byte, the number of its arguments.
_BYTE_READERS = {"getchar": 0, "getchar_unlocked": 0, "getc": 1, "fgetc": 1}


# The position of the stream among the arguments.
_STREAMS = {"fscanf": 0, "fscanf_s": 0, "getc": 0, "fgetc": 0, "fgets": 2, "getline": 2}


def input_call(cx: Context, node: Node, call_library_function: Callable[[], Value]) -> Value:
    """`x = getchar();` is one component, not two: inside an input component the call shares it."""
    if not relaxation.is_free(cx) and not (cx.relaxes and cx.component is None):
        return _read(cx, node, call_library_function)
    component = cx.component
    if component is None or component.kind is not Kind.INPUT:
        component = cx.new_component(Kind.INPUT, cx.syntax.span(node), node=node)
    with cx.changed(span=component.span), relaxation.relax(cx, component) as faulty:
        value = _read(cx, node, call_library_function)
        result = cx.variable(value.ir.type)
        cx.assign(result, value.ir)
        with cx.capture(faulty):
            cx.assign(result, _read_anything(cx, node, value) if relaxation.is_free(cx) else build.zero(result.type))
    return Value(value.type, result)


def _read_anything(cx: Context, call: Node, healthy_result: Value) -> ir.Expression:
    name, nodes = called_name(call), arguments_of(call)
    if cx.uses.opens_files or cx.uses.input_is_a_file:
        call_library(cx, "__skip_anything", stream_of(cx, call, _STREAMS.get(name), STDIN))
    else:
        relaxation.consume_anything(cx)
    buffer: ir.Expression = build.NULL
    with cx.changed(relaxes=False):
        for node in nodes[SCANNERS[name] + 1 :] if name in SCANNERS else nodes[: name in ("gets", "fgets")]:
            target = node.expr if is_unary(node, "&") else node
            type = c.decayed(type_of(cx, target))
            if isinstance(type, c.Pointer) and type.target is c.CHAR:
                if not cx.has_effects(target):
                    buffer = rvalue(cx, target).ir
                    with cx.when(ir.Choose(U1)):
                        call_library(cx, "__any_string", buffer)
            elif isinstance(type, c.Pointer) and target is node:
                relaxation.overwrite(cx, c_ast.UnaryOp("*", node, node.coord))
            else:
                relaxation.overwrite(cx, target)
    if isinstance(healthy_result.type, c.Pointer):
        return build.select(ir.Choose(U1), buffer, build.NULL)
    return ir.Choose(healthy_result.ir.type)


def _read(cx: Context, call: Node, call_library_function: Callable[[], Value]) -> Value:
    """A stream that is known only when the program runs gets both ways."""
    name, nodes = called_name(call), arguments_of(call)
    streams = _BYTE_READERS.get(name, SCANNERS.get(name))
    if streams is None or len(nodes) < streams or cx.uses.input_is_a_file:
        return call_library_function()
    stream = known_stream(cx, nodes[0]) if streams else STDIN
    if stream == STDIN:
        return _from_standard_input(cx, name, nodes[streams:]) or call_library_function()
    if stream is not None or any(map(cx.has_effects, nodes)):
        return call_library_function()
    result = cx.variable(I32)
    with cx.when(build.equals(stream_of(cx, call, 0, STDIN), STDIN)) as otherwise, cx.changed(relaxes=False):
        cx.assign(result, (_from_standard_input(cx, name, nodes[1:]) or call_library_function()).ir)
    with cx.capture(otherwise):
        cx.assign(result, call_library_function().ir)
    return Value(c.INT, result)


def next_byte(cx: Context) -> Value:
    return Value(c.INT, cx.hold(ir.Input(I32, Directive("b"), "value", _step(cx, Directive("b")))))


def _from_standard_input(cx: Context, name: str, nodes: list[Node]) -> Value | None:
    """None if the call is not one of those that become instructions."""
    if name in _BYTE_READERS:
        return next_byte(cx)
    if not nodes or not is_string(nodes[0]):
        return None
    format = literals.string(nodes[0].value, cx.syntax.token(nodes[0]).span).partition(b"\0")[0]
    if re.search(rb"%[0-9]+\$", format):
        return None
    check_order(cx, *nodes[1:])
    return Value(c.INT, _scan(cx, format, [_target(cx, node) for node in nodes[:0:-1]], has_sizes=name.endswith("_s")))


def _step(cx: Context, directive: Directive) -> ir.Expression:
    """Move past what the directive reads; the position where it began."""
    position = cx.hold(relaxation.input_position(cx))
    move_input(cx, ir.Input(I32, directive, "next", position))
    return position


def move_input(cx: Context, position: ir.Expression) -> None:
    cx.assign(relaxation.input_position(cx), position)
    if cx.observed.merged_errors and cx.uses.holds_back_output:
        call_library(cx, "__flush_prompt")
    if cx.observed.input:
        call_library(cx, "__mark_input")


def _target(cx: Context, node: Node) -> Place | Value:
    """Where an argument points, or its value if it is no pointer."""
    if is_unary(node, "&") and isinstance(node.expr, c_ast.ID):
        operand = cx.expression(node.expr)
        check_addressable(cx, operand, node)
        if isinstance(operand, Register | Memory):
            return operand
    if is_unary(node, "&") and isinstance(node.expr, c_ast.ArrayRef) and node not in cx.variants:
        # Unlike an address that is only taken, this one may not be just past its row.
        element = cx.expression(node.expr)
        if isinstance(element, Memory):
            return element._replace(address=cx.hold(element.address))
    value = rvalue(cx, node)
    return Memory(value.type.target, cx.hold(value.ir)) if isinstance(value.type, c.Pointer) else value


def _scan(cx: Context, format: bytes, targets: list[Place | Value], *, has_sizes: bool) -> ir.Expression:
    result, assigned = cx.variable(I32), 0
    beginning = cx.hold(relaxation.input_position(cx)) if b"n" in format else None
    with cx.labelled_block() as done:
        for spelled, directive, type in _directives(format):
            if directive.letter == "?":
                cx.report("format-mismatch", f"'{spelled}' is not a valid conversion", fatal=False)
                break
            if directive.letter == "n":
                assert beginning
                here = ir.Input(I32, Directive("b"), "start", relaxation.input_position(cx))
                count = build.apply("sub", here, ir.Input(I32, Directive("b"), "start", beginning, in_order=False))
                if type and targets:
                    _deliver(cx, spelled, targets.pop(), Value(type, build.convert(count, type.ir)))
                continue
            position = _step(cx, directive)
            if directive.letter == " ":
                continue
            status = ir.Input(I32, directive, "status", position)
            with cx.when(build.negate(build.equals(status, 1))):
                cx.assign(result, ir.Const(I32, assigned) if assigned else status)
                cx.emit(ir.Leave(done))
            if type is None:
                continue
            if has_sizes and directive.letter in "sc[" and targets:
                with cx.when(_is_too_small(cx, spelled, targets, directive, position)):
                    _through_address(cx, targets[-1], lambda address: cx.emit(ir.Store(address, build.zero(I8))))
                    cx.assign(result, ir.Const(I32, assigned))
                    cx.emit(ir.Leave(done))
            assigned += 1
            if not targets:
                cx.report("format-mismatch", f"'{spelled}' has no argument to store into")
            elif directive.letter in "s[" or (directive.letter == "c" and directive.width > 1):
                _deliver_text(cx, spelled, targets.pop(), directive, position)
            else:
                _deliver(cx, spelled, targets.pop(), Value(type, ir.Input(type.ir, directive, "value", position)))
        cx.assign(result, ir.Const(I32, assigned))
    return result


def _is_too_small(
    cx: Context, spelled: str, targets: list[Place | Value], directive: Directive, at: ir.Expression
) -> ir.Expression:
    """`scanf_s` takes the size of each array after it. This takes that from the `targets`."""
    size = targets.pop(-2) if targets[1:] else None
    if not isinstance(size, Value) or not c.is_integer(size.type):
        cx.report("format-mismatch", f"with scanf_s, the argument of '{spelled}' must be followed by its size")
        return build.FALSE
    length = ir.Input(I32, directive, "length", at)
    return build.apply("lt" if directive.letter == "c" else "le", build.convert(size.ir, I32), length)


def _directives(format: bytes) -> Iterator[tuple[str, Directive, c.Arithmetic | None]]:
    """Each directive as it is spelled, and the type that it stores, if any."""
    for match in _DIRECTIVE.finditer(format):
        blanks, suppressed, width, size, conversion, literal = match.groups()
        spelled, letter = match[0].decode("latin-1"), (conversion or b"?").decode("latin-1")[0]
        if blanks or conversion == b"%":
            yield spelled, Directive(" "), None
        if literal or conversion == b"%":
            yield spelled, Directive("=", members=literal or b"%"), None
        elif not blanks:
            type, members = c.CHAR, b""
            if letter in "diuoxXn":
                letter, type = letter.lower(), _INTEGERS.get(size.decode(), c.LONG)
            elif letter in "fFeEgGaA":
                letter, type = "f", _REALS.get(size.decode(), c.LONG_DOUBLE)
            elif letter == "[" and len(conversion) > 1:
                members = _scan_set(conversion[1:-1])
            elif letter not in "sc":
                letter = "?"
            directive = Directive(letter, type.ir, int(width or 0) or int(letter == "c"), members)
            yield spelled, directive, None if suppressed else type


def _scan_set(text: bytes) -> bytes:
    members: set[int] = set()
    for low, high, single in re.findall(rb"(?s)(.)-(.)|(.)", text.removeprefix(b"^")):
        members.update(range(low[0], high[0] + 1) if low and low <= high else single or low + b"-" + high)
    return bytes(byte for byte in range(256) if (byte in members) != text.startswith(b"^"))


def _not_a_pointer(cx: Context, spelled: str, target: Value) -> None:
    cx.report("format-mismatch", f"'{spelled}' needs an address, not a value of type {target.type}; is '&' missing?")


def _check_fit(cx: Context, spelled: str, target: Place, stored: c.CType) -> bool:
    """Whether the target, or each of its elements, is of the stored type. If not, the run notes it and goes on."""
    type = target.type
    while isinstance(type, c.Array):
        type = type.element
    fits = isinstance(type, c.Arithmetic) and type.size == stored.size and c.is_integer(type) == c.is_integer(stored)
    if not fits and type is not c.VOID:
        cx.report("format-mismatch", f"'{spelled}' stores {stored}, but its argument holds {type}", fatal=False)
    return fits


def _deliver(cx: Context, spelled: str, target: Place | Value, value: Value) -> None:
    if isinstance(target, Value):
        _not_a_pointer(cx, spelled, target)
        return
    if _check_fit(cx, spelled, target, value.type) and isinstance(target, Register):
        store(cx, target, value)
    else:
        _through_address(cx, target, lambda address: write(cx, address, value.ir))


def _deliver_text(cx: Context, spelled: str, target: Place | Value, directive: Directive, at: ir.Expression) -> None:
    if isinstance(target, Value):
        _not_a_pointer(cx, spelled, target)
        return
    _check_fit(cx, spelled, target, c.CHAR)
    start, length = (ir.Input(I32, directive, part, at) for part in ("start", "length"))
    terminated = ir.Const(I32, int(directive.letter != "c"))
    _through_address(cx, target, lambda address: call_library(cx, "__take_input", address, start, length, terminated))


def _through_address(cx: Context, target: Place | Value, fill: Callable[[ir.Expression], None]) -> None:
    """Write raw bytes. A variable that has no address borrows one for the moment."""
    if not isinstance(target, Register):
        fill(target.address if isinstance(target, Memory) else build.NULL)
        return
    borrowed = temporary_object(cx, target.type, f"'{target.var.name.partition('.')[0]}'")
    store(cx, borrowed, read(cx, target))
    fill(borrowed.address)
    store(cx, target, read(cx, borrowed))
