"""From the syntax of a type to the type."""

from pycparser import c_ast

from cfc.frontends.c import types as c
from cfc.frontends.c.parser import Node
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.types import I32, I64

from .context import Context, Frame, Value
from .values import constant, integer, try_constant, type_of

_BASIC: dict[str, tuple[c.CType, c.CType | None]] = {
    "": (c.INT, c.UNSIGNED),
    "char": (c.CHAR, c.UNSIGNED_CHAR),
    "short": (c.SHORT, c.UNSIGNED_SHORT),
    "long": (c.LONG, c.UNSIGNED_LONG),
    "long long": (c.LONG_LONG, c.UNSIGNED_LONG_LONG),
    "float": (c.FLOAT, None),
    "double": (c.DOUBLE, None),
    "double long": (c.LONG_DOUBLE, None),
    "void": (c.VOID, None),
    "_Bool": (c.BOOL, None),
}


def resolve(cx: Context, node: Node) -> c.CType:
    """Also declares the tags and enumerators that `node` defines, and evaluates variable lengths."""
    match node:
        case c_ast.TypeDecl() | c_ast.Typename() | c_ast.Decl() | c_ast.Typedef():
            return resolve(cx, node.type)
        case c_ast.IdentifierType():
            return _named(cx, node)
        case c_ast.TypeOf():
            return resolve(cx, node.expr) if isinstance(node.expr, c_ast.Typename) else type_of(cx, node.expr)
        case c_ast.PtrDecl():
            return c.Pointer(resolve(cx, node.type), is_to_const="const" in getattr(node.type, "quals", ()))
        case c_ast.ArrayDecl():
            return _array(cx, node)
        case c_ast.FuncDecl():
            return _function(cx, node)
        case c_ast.Struct() | c_ast.Union():
            return _record(cx, node)
        case c_ast.Enum():
            return _enumeration(cx, node)
    cx.fail("this kind of type is not supported", node if node.coord else None)


def _named(cx: Context, node: Node) -> c.CType:
    alias = cx.scope.get(node.names[0])
    if isinstance(alias, c.CType) and len(node.names) == 1:
        return alias
    words = " ".join(sorted(word for word in node.names if word not in ("int", "signed", "unsigned")))
    type = _BASIC.get(words, (None, None))["unsigned" in node.names]
    if type is None:
        cx.fail(f"the type '{' '.join(node.names)}' is not supported", node if node.coord else None)
    return c.SIGNED_CHAR if type is c.CHAR and "signed" in node.names else type


def _array(cx: Context, node: Node) -> c.Array:
    element = resolve(cx, node.type)
    if element.size is None and not (isinstance(element, c.Array) and element.length is not None):
        cx.fail(f"an array cannot hold the incomplete type {element}", node)
    if node.dim is None:
        return c.Array(element, None)
    length = try_constant(cx, node.dim)
    if length is not None:
        if length < 0:
            cx.fail("the length of an array cannot be negative", node.dim)
        return c.Array(element, length)
    if cx.frame is cx.startup:
        cx.fail("the length of this array must be a constant", node.dim)
    variable = cx.variable(I64)
    cx.assign(variable, build.convert(integer(cx, node.dim).ir, I64))
    return c.Array(element, variable)


def parameters_of(declarator: Node) -> list[Node]:
    """The declarations in a parameter list, or the names in a K&R one."""
    listed = [p for p in (declarator.args.params if declarator.args else ()) if not isinstance(p, c_ast.EllipsisParam)]
    if len(listed) == 1 and isinstance(getattr(listed[0], "type", None), c_ast.TypeDecl):
        return [] if getattr(listed[0].type.type, "names", None) == ["void"] else listed
    return listed


def parameter_type(cx: Context, node: Node) -> c.CType:
    # The outermost length of an array parameter means nothing.
    if isinstance(node.type, c_ast.ArrayDecl):
        return c.Pointer(resolve(cx, node.type.type))
    return c.decayed(resolve(cx, node))


def _function(cx: Context, node: Node) -> c.Function:
    type = c.Function(resolve(cx, node.type))
    if isinstance(type.result, c.Array | c.Function):
        cx.fail(f"a function cannot return {type.result}", node)
    if node.args is None or any(isinstance(parameter, c_ast.ID) for parameter in node.args.params):
        return type
    type.has_prototype = True
    type.is_variadic = isinstance(node.args.params[-1], c_ast.EllipsisParam)
    # Lengths may mention earlier parameters; the code that computes them is of no use here.
    scratch = Frame(ir.Function("", [], None))
    outer = cx.scope
    with cx.changed(scope=outer.new_child(), frame=scratch, relaxes=False), cx.capture():
        for parameter in parameters_of(node):
            type.parameters.append(parameter_type(cx, parameter))
            cx.scope[parameter.name] = Value(type.parameters[-1], ir.Undefined(c.held_as(type.parameters[-1]), ""))
        outer.update({name: entry for name, entry in cx.scope.maps[0].items() if name and " " in name})
    return type


def _record(cx: Context, node: Node) -> c.Record:
    keyword = "struct" if isinstance(node, c_ast.Struct) else "union"
    # The declarators of one declaration share a specifier, which must not be defined twice.
    tag = node.name or f"(at line {cx.syntax.token(node).span.line})"
    key = f"{keyword} {node.name or id(node)}"
    record = (cx.scope if node.decls is None else cx.scope.maps[0]).get(key)
    if not isinstance(record, c.Record):
        record = cx.scope[key] = c.Record(keyword, tag)
    if node.decls is not None and record.size is None:
        members = [_member(cx, member) for member in node.decls if isinstance(member, c_ast.Decl)]
        record.define([each for each in members if each[0] or each[2] is not None or isinstance(each[1], c.Record)])
    return record


def _member(cx: Context, node: Node) -> tuple[str | None, c.CType, int | None]:
    type = resolve(cx, node)
    if type.size is None and not (isinstance(type, c.Array) and type.length is None):
        cx.fail(f"a member cannot have the incomplete type {type}", node)
    bits = constant(cx, node.bitsize) if node.bitsize else None
    widest = 1 if type is c.BOOL else 8 * (type.size or 0)
    if bits is not None and not (c.is_integer(type) and bool(node.name) <= bits <= widest):
        cx.fail("this bit-field does not fit an integer type", node)
    return node.name, type, bits


def _enumeration(cx: Context, node: Node) -> c.CType:
    key = f"enum {node.name}"
    if node.values is None:
        known = cx.scope.get(key)
        return known if isinstance(known, c.CType) else c.UNSIGNED
    following, type = 0, c.UNSIGNED
    for enumerator in node.values.enumerators:
        value = constant(cx, enumerator.value) if enumerator.value else following
        cx.scope[enumerator.name] = Value(c.INT, ir.Const(I32, I32.wrap(value)))
        following, type = value + 1, c.INT if value < 0 else type
    cx.scope[key] = type
    return type
