"""The places between statements, where code could be missing."""

from collections.abc import Iterator
from typing import NamedTuple

from pycparser import c_ast

from .parser import Node, Syntax

LOOPS = c_ast.While | c_ast.DoWhile | c_ast.For
JUMPS = c_ast.Break | c_ast.Continue | c_ast.Return | c_ast.Goto
# As a statement, such an expression gives a value that nothing uses.
VALUES = c_ast.BinaryOp | c_ast.ID | c_ast.ArrayRef | c_ast.StructRef
# A statement, and where: "before" it, "after" it or "instead" of it.
Site = tuple[Node, str]


class Gap(NamedTuple):
    """It lies before the `token` with that index. `around` are the statements that enclose it, outermost first."""

    previous: Node
    following: Node
    token: int
    around: tuple[Node, ...]

    @property
    def site(self) -> Site:
        """What runs before an empty block runs in it."""
        if self.previous is not None:
            return self.previous, "after"
        return self.around[-1] if self.following is None else self.following, "before"

    @property
    def opens_its_block(self) -> bool:
        return self.previous is None or isinstance(self.previous, c_ast.Decl)


def gaps_in(syntax: Syntax, node: Node, around: tuple[Node, ...] = ()) -> Iterator[Gap]:
    around = (*around, node)
    if isinstance(node, c_ast.Compound | c_ast.Case | c_ast.Default):
        inner = (node.block_items if isinstance(node, c_ast.Compound) else node.stmts) or []
        is_a_body = len(around) > 1 and isinstance(around[-2], c_ast.If | LOOPS)
        for previous, following in zip([None, *inner], [*inner, None], strict=True) if inner or is_a_body else ():
            if (index := _between(syntax, node, previous, following)) and _is_outside_macros(syntax, index):
                yield Gap(previous, following, index, around)
    else:
        inner = (
            [getattr(node, name, None) for name in ("iftrue", "iffalse", "stmt")] if node in syntax.statements else []
        )
        # A body without braces has no gaps, unless it does nothing and so stands for one.
        for body in inner:
            first = syntax.statements[body][0] if isinstance(body, VALUES) and body in syntax.statements else None
            if first and _is_outside_macros(syntax, first):
                yield Gap(None, body, first, (*around, body))
    for statement in inner:
        if statement is not None and not isinstance(statement, c_ast.TernaryOp):
            yield from gaps_in(syntax, statement, around)


def _is_outside_macros(syntax: Syntax, index: int) -> bool:
    """Whether text can be put before this token, as it can before the first that a macro gives."""
    before, token = syntax.tokens[index - 1 : index + 1]
    return not token.hidden or (token.is_from_a_body and not token.span.holds(before.span))


def _between(syntax: Syntax, block: Node, previous: Node, following: Node) -> int | None:
    """None where no statement could run, and among declarations."""
    if any(isinstance(node, c_ast.Case | c_ast.Default) for node in (previous, following)):
        return None
    if isinstance(previous, JUMPS | c_ast.Label | c_ast.Pragma):
        return None
    if previous in syntax.statements:
        return syntax.statements[previous][1] + 1
    if following in syntax.statements:
        return syntax.statements[following][0]
    if isinstance(block, c_ast.Compound) and following is None:
        return syntax.extent(block)[1]
    return syntax.extent(block)[0] + 1 if previous is None and isinstance(block, c_ast.Compound) else None
