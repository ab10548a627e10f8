"""What a rule can ask of a piece: its sort, its shape, its role, and what the tests have shown."""

import re
from collections.abc import Callable

from pycparser import c_ast

from cfc.frontends.c.gaps import JUMPS, LOOPS, VALUES, Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import (
    ARITHMETIC,
    CONNECTIVES,
    INPUT_FUNCTIONS,
    ORDERINGS,
    OUTPUT_FUNCTIONS,
    PURE_FUNCTIONS,
    RELATIONS,
    SCANNERS,
    called_name,
    descendants,
    is_string,
    is_unary,
    written_by,
)
from cfc.ir.components import Component

from .outline import Outline
from .pieces import DECLARATOR, GAP, TYPE, Piece
from .sorts import CHARACTER, INTEGER, NUMBERS, REAL, TEXT
from .terms import has_effects, names_in

BLOCKS = c_ast.Compound | c_ast.Case | c_ast.Default
_BRANCHES = c_ast.If | LOOPS | c_ast.TernaryOp


class Subject:
    """A piece, in the component that would be blamed."""

    def __init__(self, outline: Outline, piece: Piece, component: Component) -> None:
        self.outline = outline
        self.piece = piece
        self.component = component
        self.node = piece.node
        self.parent: Node = None if piece.form == GAP else outline.parents.get(piece.node)
        self.operator: str = getattr(self.parent, "op", "")

    @property
    def sort(self) -> str:
        return self.outline.sort(self.node, self.component)

    @property
    def callee(self) -> str:
        """Of the call whose argument it is."""
        return called_name(self.outline.parents.get(self.parent)) if isinstance(self.parent, c_ast.ExprList) else ""

    @property
    def enclosing(self) -> list[Node]:
        return list(reversed(self.node.around) if isinstance(self.node, Gap) else self.outline.around(self.parent))


def holds(outline: Outline, piece: Piece, component: Component, tag: str) -> bool:
    name = tag.removeprefix("!")
    if name not in piece.tags:
        piece.tags[name] = bool(TAGS[name](Subject(outline, piece, component)))
    return piece.tags[name] == (name == tag)


def _is_read(it: Subject) -> bool:
    is_called = isinstance(it.parent, c_ast.FuncCall)
    return not (written_by(it.parent) is it.node or is_unary(it.parent, "&", "sizeof") or is_called)


def _reads(statement: Node) -> bool:
    return any(called_name(node) in INPUT_FUNCTIONS for node in descendants(statement))


def _is_a_test(it: Subject) -> bool:
    is_tested = isinstance(it.parent, _BRANCHES) and it.parent.cond is it.node
    return is_tested or it.operator in (*CONNECTIVES, "!")


def _is_whole(it: Subject) -> bool:
    """A value that is assigned, returned or passed."""
    is_given = isinstance(it.parent, c_ast.Assignment) and it.parent.rvalue is it.node
    return is_given or bool(it.callee) or isinstance(it.parent, c_ast.Return | c_ast.Decl)


def _is_beside_a_number(it: Subject) -> bool:
    """That one could take any change of its value."""
    return it.operator in ("+", "-", *RELATIONS) and any(isinstance(side, c_ast.Constant) for side in it.parent)


def _is_lost(it: Subject) -> bool:
    """A parameter that nothing reads after this, in a function that returns nothing."""
    function, name = it.outline.functions.get(it.component.function), getattr(it.node, "name", None)
    if function is None or not isinstance(it.node, c_ast.ID) or any(isinstance(each, LOOPS) for each in it.enclosing):
        return False
    is_given = name in (getattr(each, "name", "") for each in function.decl.type.args or ())
    later = (node for node in descendants(function.body) if isinstance(node, c_ast.ID) and node.name == name)
    return is_given and all(it.outline.syntax.span(node).start < it.component.span.end for node in later)


def _is_an_array_parameter(it: Subject) -> bool:
    function = it.outline.functions.get(it.component.function)
    arrays = [
        each
        for each in (function and function.decl.type.args) or ()
        if isinstance(getattr(each, "type", None), c_ast.ArrayDecl)
    ]
    own = it.outline.scope(it.component).get(it.piece.text)
    return any(each.name == it.piece.text and each.type is own for each in arrays)


def _is_below_one(it: Subject) -> bool:
    left, right = (side.value for side in it.node)
    return all(re.fullmatch("[1-9][0-9]*", each) for each in (left, right)) and int(left) < int(right)


def _hides_a_variable(it: Subject) -> bool:
    """A declaration with a value, which is an assignment but for its type."""
    is_local = isinstance(it.parent, BLOCKS) and it.node.init is not None and isinstance(it.node.type, c_ast.TypeDecl)
    return is_local and it.outline.declarations_of(it.node.name, it.component) > 1


def _is_given_a_fraction(it: Subject) -> bool:
    """A variable that is given a real value with no cast."""
    outline, name = it.outline, getattr(it.node, "name", None)
    stores = (node for node in descendants(it.parent or it.node) if getattr(written_by(node), "name", "") == name)
    values = filter(None, (getattr(it.node, "init", None), *(getattr(node, "rvalue", None) for node in stores)))
    places = ((value, outline.holding(outline.syntax.span(value))) for value in values)
    return any(place and outline.sort(value, place) == REAL for value, place in places)


def _is_where_null_is_used(it: Subject) -> bool:
    """Every failing test crashes on a null pointer in this function. A check elsewhere may only hide a fault."""
    function = it.outline.functions.get(it.component.function)
    failures = (run.failure for run in it.outline.clues.failing)
    return function is not None and all(
        each and each.kind == "null-pointer" and each.span and it.outline.syntax.span(function.body).holds(each.span)
        for each in failures
    )


def _ends_a_case(it: Subject) -> bool:
    return it.node.following is None and isinstance(it.node.around[-1], c_ast.Case | c_ast.Default)


def _precedes_an_unset(it: Subject) -> bool:
    following, (_, writes), scope = it.node.following, it.outline.uses, it.outline.scope(it.component)
    names = names_in(following) & scope.keys() if following is not None else ()
    return any(not writes[name] and isinstance(scope[name], c_ast.IdentifierType) for name in names)


def _ends_a_function_with_a_result(it: Subject) -> bool:
    sorts, name = it.outline.sorts, it.component.function
    is_last = it.node.following is None and len(it.node.around) == 1 and name != "main"
    return is_last and bool(sorts.of_type(sorts.plain(sorts.results.get(name))))


def _feeds_the_next(it: Subject) -> bool:
    """It, or the statement after it, writes what the other one names. Only then does their order matter."""
    listed = list(it.parent)
    pair = listed[listed.index(it.node) :][:2]
    written = [
        {name for node in descendants(each) for name in names_in(written_by(node) or c_ast.EmptyStatement())}
        for each in pair
    ]
    return any(own & names_in(other) for own, other in zip(written, pair[::-1], strict=True))


def _has_more_indented(it: Subject) -> bool:
    """What follows a statement is laid out as if it were part of its body."""
    following = it.piece.file.tokens[it.piece.last + 1].span
    return following.column > it.piece.span.column


def _is_a_stray_body(it: Subject) -> bool:
    """A `;` before a block or a line that is indented as if it were the body."""
    tokens, head = it.piece.file.tokens, it.outline.pieces.statements.get(it.parent)
    if not head or not isinstance(it.node, c_ast.EmptyStatement) or not isinstance(it.parent, _BRANCHES):
        return False
    following, span = tokens[it.piece.last + 1], it.piece.span
    is_indented = following.span.line > span.line and following.span.column > head.span.column + 1
    return following.text == "{" or (
        is_indented and following.text != "}" and not has_effects(it.parent.cond or it.node)
    )


TAGS: dict[str, Callable[[Subject], object]] = {
    # Sorts
    "number": lambda it: it.sort in NUMBERS,
    "integer": lambda it: it.sort == INTEGER,
    "valued": lambda it: it.sort,
    "real": lambda it: it.sort == REAL,
    "character": lambda it: it.sort == CHARACTER,
    "pointer": lambda it: it.sort.startswith("*"),
    "text": lambda it: it.sort == TEXT,
    "array": lambda it: isinstance(it.outline.sorts.type_of(it.node, it.outline.scope(it.component)), c_ast.ArrayDecl),
    "function": lambda it: (
        it.piece.text in it.outline.functions and it.piece.text not in it.outline.scope(it.component)
    ),
    # Shapes
    "name": lambda it: it.piece.text.isidentifier(),
    "literal": lambda it: isinstance(it.node, c_ast.Constant) and it.piece.text[0] in "0123456789.",
    "octal": lambda it: re.fullmatch("0[1-7][0-7]", it.piece.text),
    "bit": lambda it: re.fullmatch(r"0*[01](\.0*)?[uUlLfF]*|'\\0'", getattr(it.node, "value", "")),
    "fraction": _is_below_one,
    "blank": lambda it: re.search(r"(?<![ n])%\d*[c\[]", it.piece.text),
    "sized": lambda it: "sizeof" in it.piece.text,
    "pure": lambda it: not has_effects(it.node),
    "letter": lambda it: isinstance(it.node, c_ast.Constant) and it.piece.text[0] == "'",
    "constant": lambda it: isinstance(it.node.expr if is_unary(it.node, "-") else it.node, c_ast.Constant),
    "string": lambda it: is_string(it.node) and it.piece.text[0] == '"',
    "place": lambda it: isinstance(it.node, c_ast.ID | c_ast.ArrayRef | c_ast.StructRef) or is_unary(it.node, "*"),
    "member": lambda it: isinstance(it.node, c_ast.StructRef),
    "sum": lambda it: isinstance(it.node, c_ast.BinaryOp) and it.node.op in (*ARITHMETIC, "%"),
    "comparison": lambda it: getattr(it.node, "op", "") in RELATIONS,
    "call": lambda it: isinstance(it.node, c_ast.FuncCall),
    "own": lambda it: called_name(it.node) in it.outline.functions,
    "idle": lambda it: (
        (isinstance(it.node, VALUES) and not has_effects(it.node)) or called_name(it.node) in PURE_FUNCTIONS
    ),
    "macro": lambda it: it.node in it.outline.pieces.bodies,
    # Roles
    "read": _is_read,
    "target": lambda it: written_by(it.parent) is it.node or is_unary(it.parent, "&"),
    "test": _is_a_test,
    "condition": lambda it: isinstance(it.parent, _BRANCHES) and it.parent.cond is it.node,
    "whole": _is_whole,
    "bound": lambda it: it.operator in ORDERINGS and it.parent.right is it.node,
    "compared": lambda it: it.operator in RELATIONS,
    "index": lambda it: isinstance(it.parent, c_ast.ArrayRef) and it.parent.subscript is it.node,
    "argument": lambda it: it.callee,
    "passed": lambda it: it.callee in it.outline.functions,
    "scanned": lambda it: it.callee in SCANNERS,
    "printed": lambda it: it.callee in OUTPUT_FUNCTIONS,
    "mode": lambda it: it.callee in ("fopen", "freopen") and it.parent.exprs[1:2] == [it.node],
    "entry": lambda it: isinstance(it.parent, c_ast.InitList),
    "length": lambda it: isinstance(it.parent, c_ast.ArrayDecl),
    "label": lambda it: isinstance(it.parent, c_ast.Case) and it.parent.expr is it.node,
    "offset": _is_beside_a_number,
    "alone": lambda it: it.outline.root(it.node) is it.node and not _is_whole(it) and not _is_a_test(it),
    "lost": _is_lost,
    "decayed": _is_an_array_parameter,
    "type": lambda it: it.piece.form == TYPE,
    "declared": lambda it: it.piece.form == DECLARATOR,
    "unset": lambda it: it.node.init is None and isinstance(it.parent, BLOCKS),
    "truncating": _is_given_a_fraction,
    "hiding": _hides_a_variable,
    "local": lambda it: isinstance(it.parent, BLOCKS) and it.component.function != "main" and not it.node.storage,
    "aggregate": lambda it: it.outline.sorts.of_type(it.outline.sorts.plain(it.node.type)) not in NUMBERS,
    # Statements and gaps
    "simple": lambda it: (
        not isinstance(it.node, BLOCKS | _BRANCHES | c_ast.Switch | c_ast.Label | c_ast.EmptyStatement)
    ),
    "empty": lambda it: isinstance(it.node, c_ast.EmptyStatement),
    "block": lambda it: isinstance(it.node, c_ast.Compound),
    "if": lambda it: isinstance(it.node, c_ast.If),
    "jump": lambda it: isinstance(it.node, JUMPS),
    "print": lambda it: called_name(it.node) in OUTPUT_FUNCTIONS,
    "listed": lambda it: isinstance(it.parent, BLOCKS),
    "indented": _has_more_indented,
    "stray": _is_a_stray_body,
    "looped": lambda it: any(isinstance(node, LOOPS) for node in it.enclosing),
    "breakable": lambda it: any(isinstance(node, LOOPS | c_ast.Switch) for node in it.enclosing),
    "falling": _ends_a_case,
    "early": lambda it: it.node.opens_its_block or _reads(it.node.previous),
    "unreturned": _ends_a_function_with_a_result,
    "before-loop": lambda it: isinstance(it.node.following, LOOPS),
    "after-loop": lambda it: isinstance(it.node.previous, LOOPS),
    "after-fgets": lambda it: called_name(it.node.previous) == "fgets",
    "after-writing": lambda it: called_name(it.node.previous) in ("fprintf", "fputs", "fputc", "fwrite"),
    "feeds": _feeds_the_next,
    "needy": _precedes_an_unset,
    # Findings
    "overflow": lambda it: "signed-overflow" in it.outline.clues.findings,
    "crash": lambda it: (
        not {"null-pointer", "division-by-zero", "out-of-bounds", "stack-overflow"}.isdisjoint(
            it.outline.clues.findings
        )
    ),
    "uninitialised": lambda it: "uninitialised-read" in it.outline.clues.findings,
    "named": lambda it: it.component in it.outline.clues.culprits,
    "null": lambda it: "null-pointer" in it.outline.clues.findings,
    "where-null": _is_where_null_is_used,
    "leak": lambda it: "leak" in it.outline.clues.findings,
    "overrun": lambda it: "out-of-bounds" in it.outline.clues.findings,
}
