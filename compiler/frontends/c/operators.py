"""C's binary operators, as the preprocessor and the lowering both need them."""

from cfc.ir import build
from cfc.ir import nodes as ir

OPERATIONS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "%": "rem"}
OPERATIONS |= {"&": "and", "|": "or", "^": "xor", "<<": "shl", ">>": "shr"}
_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %")
PRECEDENCE = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators.split()}


def comparison(operator: str, left: ir.Expression, right: ir.Expression) -> ir.Expression:
    if operator in (">", ">="):
        left, right = right, left
    return build.apply({"==": "eq", "!=": "ne", "<": "lt", ">": "lt"}.get(operator, "le"), left, right)
