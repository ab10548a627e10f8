"""What each kind of gate computes, as conjunctions and parities."""

from collections.abc import Callable

from cfc import tuning
from cfc.errors import InputError
from cfc.ir.network import TRUE_NET
from cfc.options import Options

from .netlist import Gate

# Whether it is a parity, whether it inverts, and its operands.
Form = tuple[bool, bool, tuple[int, ...]]
# Gives a form an inner node, and returns its net.
Inner = Callable[[Form], int]

# Whether each is a parity, inverts its result and inverts its operands.
ASSOCIATIVE = {
    "AND": (False, False, False),
    "NAND": (False, True, False),
    "OR": (False, True, True),
    "NOR": (False, False, True),
    "XOR": (True, False, False),
    "XNOR": (True, True, False),
    "NXOR": (True, True, False),
}
_OPERAND_COUNTS = {"NOT": 1, "INV": 1, "BUF": 1, "BUFF": 1, "MUX": 3, "GND": 0, "VDD": 0}


def copy_of(net: int) -> Form:
    return False, False, (net,)


def form_of(gate: Gate, operands: list[int], options: Options, inner: Inner) -> Form:
    """For any but an associative gate with operands."""
    if gate.kind in ("COVER", "NCOVER") and gate.table is not None:
        return _cover(gate, operands, inner)
    if gate.kind == "SELECT" and len(operands) == 3:
        return _select(operands[0], operands[1], operands[2], inner)
    if gate.kind == "LUT":
        return _lookup_table(gate, operands, inner)
    if gate.table is not None or not (gate.kind in ASSOCIATIVE or gate.kind in _OPERAND_COUNTS):
        known = ", ".join([*ASSOCIATIVE, *_OPERAND_COUNTS, "LUT", "DFF"])
        raise InputError(f"unknown gate '{gate.kind} {gate.table or ''}".rstrip() + f"'; cfc knows {known}", gate.span)
    if len(operands) != _OPERAND_COUNTS.get(gate.kind):
        wanted = _OPERAND_COUNTS.get(gate.kind, "one or more")
        raise InputError(f"{gate.kind} takes {wanted} operand(s), not {len(operands)}", gate.span)
    if gate.kind == "MUX":
        select = operands.pop({"first": 0, "second": 1, "last": 2}[options.mux_select])
        return _select(select, operands[1], operands[0], inner)
    return False, gate.kind in ("NOT", "INV", "GND"), tuple(operands or [TRUE_NET])


def _select(condition: int, if_true: int, if_false: int, inner: Inner) -> Form:
    return False, True, (inner((False, True, (condition, if_true))), inner((False, True, (-condition, if_false))))


def _cover(gate: Gate, operands: list[int], inner: Inner) -> Form:
    """Each row is a product. Those of an NCOVER say where the output is 0."""
    products = []
    for row in (gate.table or "").split():
        factors = tuple(net if bit == "1" else -net for net, bit in zip(operands, row, strict=True) if bit != "-")
        products.append(inner((False, False, factors)) if factors else TRUE_NET)
    return False, gate.kind == "COVER", tuple(-product for product in products or [-TRUE_NET])


def _lookup_table(gate: Gate, operands: list[int], inner: Inner) -> Form:
    """Bit n of the table is the output when the operands, lowest first, spell n."""

    def expand(table: int, count: int) -> int:
        if table in (0, (1 << (1 << count)) - 1):
            return TRUE_NET if table else -TRUE_NET
        high, low = divmod(table, 1 << (1 << count - 1))
        if high == low:
            return expand(low, count - 1)
        if count == 1:
            return operands[0] if high else -operands[0]
        return inner(_select(operands[count - 1], expand(high, count - 1), expand(low, count - 1), inner))

    try:
        table = int(gate.table or "", 16)
    except ValueError:
        raise InputError("LUT needs a hexadecimal truth table, as in LUT 0x96 (a, b, c)", gate.span) from None
    if len(operands) > tuning.WIDEST_TABLE or table >> (1 << len(operands)):
        raise InputError(
            f"this table does not fit its operands, of which a LUT may have {tuning.WIDEST_TABLE}", gate.span
        )
    return copy_of(expand(table, len(operands)))
