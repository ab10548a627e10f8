"""Types as the syntax tree has them, which is enough to tell what can stand for what."""

from collections.abc import Mapping

from pycparser import c_ast

from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import ARITHMETIC, INCREMENTS, called_name, is_string, is_unary

# An array is as a pointer, whose sort is a `*` and that of its target. A record's is its name.
INTEGER, CHARACTER, REAL = NUMBERS = "integer", "character", "real"
TEXT = f"*{CHARACTER}"
_RECORDS = c_ast.Struct | c_ast.Union
_RESULTS = {
    **dict.fromkeys(("getchar", "getc", "fgetc", "tolower", "toupper"), CHARACTER),
    **dict.fromkeys(("strlen", "abs", "labs", "llabs", "atoi", "strcmp"), INTEGER),
    **dict.fromkeys(("sqrt", "pow", "fabs", "floor", "ceil", "round", "log", "exp", "sin", "cos"), REAL),
}
Scope = Mapping[str, Node]


class Sorts:
    def __init__(self, nodes: list[Node]) -> None:
        self.typedefs = {node.name: node.type for node in nodes if isinstance(node, c_ast.Typedef)}
        self.records = {node.name: node for node in nodes if isinstance(node, _RECORDS) and node.decls}
        self.results = {node.decl.name: node.decl.type.type for node in nodes if isinstance(node, c_ast.FuncDef)}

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

    def type_of(self, node: Node, scope: Scope) -> Node:
        """None unless a declaration or a cast spells it."""
        if isinstance(node, c_ast.ID):
            return scope.get(node.name)
        if isinstance(node, c_ast.StructRef):
            whole = self.type_of(node.name, scope)
            return self.members(self.target(whole) if node.type == "->" else whole).get(node.field.name)
        if isinstance(node, c_ast.ArrayRef) or is_unary(node, "*"):
            return self.target(self.type_of(node.expr if isinstance(node, c_ast.UnaryOp) else node.name, scope))
        if isinstance(node, c_ast.Cast):
            return self.plain(node.to_type.type)
        if is_unary(node, *INCREMENTS):
            return self.type_of(node.expr, scope)
        return self.plain(self.results.get(called_name(node)))

    def of_type(self, type: Node) -> str:
        if isinstance(type, c_ast.ArrayDecl | c_ast.PtrDecl):
            return "*" + self.of_type(self.target(type))
        if isinstance(type, c_ast.IdentifierType) and type.names != ["void"]:
            return REAL if {"float", "double"} & {*type.names} else CHARACTER if "char" in type.names else INTEGER
        if isinstance(type, _RECORDS):
            return f"struct {type.name or ' '.join(str(each.name) for each in type.decls or ())}"
        return INTEGER if isinstance(type, c_ast.Enum) else ""

    def of(self, node: Node, scope: Scope) -> str:
        if (type := self.type_of(node, scope)) is not None:
            return self.of_type(type)
        match node:
            case c_ast.Constant() if is_string(node) or node.type == "char":
                return TEXT if is_string(node) else CHARACTER
            case c_ast.Constant():
                return (
                    REAL
                    if "." in node.value or ("e" in node.value.lower() and "x" not in node.value.lower())
                    else INTEGER
                )
            case c_ast.BinaryOp() if node.op in ARITHMETIC:
                sides = [self.of(side, scope) for side in node]
                pointers = [sort for sort in sides if sort.startswith("*")]
                return pointers[0] if len(pointers) == 1 else REAL if REAL in sides else INTEGER
            case c_ast.UnaryOp(op="&" | "-"):
                return ("*" if node.op == "&" else "") + self.of(node.expr, scope)
            case c_ast.TernaryOp():
                return self.of(node.iffalse, scope)
            case c_ast.FuncCall():
                return _RESULTS.get(called_name(node), "")
        return INTEGER if isinstance(node, c_ast.BinaryOp | c_ast.UnaryOp) else ""
