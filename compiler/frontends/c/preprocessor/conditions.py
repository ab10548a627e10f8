"""The expressions of `#if`, computed in 64 bits."""

from cfc.errors import InputError
from cfc.frontends.c import literals
from cfc.frontends.c.lexer import Token
from cfc.frontends.c.operators import OPERATIONS, PRECEDENCE, comparison
from cfc.ir import build
from cfc.ir.nodes import Const, Expression
from cfc.ir.types import I64, U64


def holds(directive: Token, tokens: list[Token]) -> bool:
    """`tokens` have had their macros and `defined` replaced."""
    parser = _Parser(directive, tokens)
    value = parser.conditional()
    if parser.pending:
        raise InputError(f"unexpected '{parser.pending[-1].text}' in #{directive.text}", parser.pending[-1].span)
    if not isinstance(value, Const):
        raise InputError(f"division by zero in #{directive.text}", directive.span)
    return bool(value.value)


def _common(left: Expression, right: Expression) -> tuple[Expression, Expression]:
    type = U64 if U64 in (left.type, right.type) else I64
    return build.convert(left, type), build.convert(right, type)


class _Parser:
    def __init__(self, directive: Token, tokens: list[Token]) -> None:
        self.directive = directive
        self.pending = tokens[::-1]

    def accept(self, text: str) -> bool:
        return bool(self.pending and self.pending[-1].text == text and self.pending.pop())

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise InputError(f"expected '{text}' in #{self.directive.text}", self.directive.span)

    def conditional(self) -> Expression:
        condition = self.binary(0)
        if not self.accept("?"):
            return condition
        if_true = self.conditional()
        self.expect(":")
        return build.select(build.nonzero(condition), *_common(if_true, self.conditional()))

    def binary(self, weakest: int) -> Expression:
        left = self.unary()
        while self.pending and PRECEDENCE.get(self.pending[-1].text, -1) >= weakest:
            operator = self.pending.pop().text
            right = self.binary(PRECEDENCE[operator] + 1)
            if operator == "&&":
                left = build.select(build.nonzero(left), build.nonzero(right), build.FALSE)
            elif operator == "||":
                left = build.select(build.nonzero(left), build.TRUE, build.nonzero(right))
            elif operator in OPERATIONS:
                left = build.apply(OPERATIONS[operator], *_common(left, right))
            else:
                left = comparison(operator, *_common(left, right))
        return left

    def unary(self) -> Expression:
        if not self.pending:
            raise InputError(f"expected a value in #{self.directive.text}", self.directive.span)
        token = self.pending.pop()
        if token.text == "(":
            value = self.conditional()
            self.expect(")")
            return value
        if token.text == "!":
            return build.negate(build.nonzero(self.unary()))
        if token.text in ("+", "-", "~"):
            value, _ = _common(self.unary(), build.FALSE)
            return value if token.text == "+" else build.apply("neg" if token.text == "-" else "not", value)
        if token.kind in ("name", "character"):
            return Const(I64, 0 if token.kind == "name" else literals.character(token.text, token.span))
        if token.kind == "number":
            number, type = literals.number(token.text, token.span)
            if type.ir.is_integer:
                return Const(U64 if "u" in token.text.lower() or number > I64.highest else I64, number)
        raise InputError(f"unexpected '{token.text}' in #{self.directive.text}", token.span)
