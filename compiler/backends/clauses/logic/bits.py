"""Integer circuits on lists of literals, lowest bit first."""

from .formula import FALSE, TRUE, Formula

Bits = list[int]


def constant(value: int, width: int) -> Bits:
    return [TRUE if value >> index & 1 else FALSE for index in range(width)]


def resize(bits: Bits, width: int, *, signed: bool = False) -> Bits:
    return bits[:width] + [bits[-1] if signed else FALSE] * (width - len(bits))


def invert(bits: Bits) -> Bits:
    return [-bit for bit in bits]


def select(formula: Formula, condition: int, a: Bits, b: Bits) -> Bits:
    return [formula.select(condition, x, y) for x, y in zip(a, b, strict=True)]


def add(formula: Formula, a: Bits, b: Bits, carry: int = FALSE) -> Bits:
    total = []
    for index, (x, y) in enumerate(zip(a, b, strict=True), 1):
        total.append(formula.xor(formula.xor(x, y), carry))
        if index < len(a):
            carry = formula.majority(x, y, carry)
    return total


def subtract(formula: Formula, a: Bits, b: Bits) -> Bits:
    return add(formula, a, invert(b), TRUE)


def negate_if(formula: Formula, condition: int, bits: Bits) -> Bits:
    return add(formula, [formula.xor(bit, condition) for bit in bits], [FALSE] * len(bits), condition)


def multiply(formula: Formula, a: Bits, b: Bits) -> Bits:
    """The low half of the product."""
    if a.count(FALSE) > b.count(FALSE):
        a, b = b, a
    product = [FALSE] * len(a)
    for shift, factor in enumerate(b):
        if factor != FALSE:
            row = [formula.both(bit, factor) for bit in a[: len(a) - shift]]
            product[shift:] = add(formula, product[shift:], row)
    return product


def divide(formula: Formula, dividend: Bits, divisor: Bits, remainder: Bits | None = None) -> tuple[Bits, Bits]:
    """Unsigned long division. `remainder`, less than the divisor, holds any digits above the dividend.

    The running remainder is only as wide as it can be, which makes division by a small number small.
    """
    while len(divisor) > 1 and divisor[-1] == FALSE:
        divisor = divisor[:-1]
    quotient, remainder = [], remainder or []
    for bit in reversed(dividend):
        remainder = [bit, *remainder[: len(divisor)]]
        width = len(remainder) + 1
        difference = subtract(formula, resize(remainder, width), resize(divisor[: width - 1], width))
        fits = formula.all([-difference[-1], *invert(divisor[width - 1 :])])
        remainder = select(formula, fits, difference[:-1], remainder)
        quotient.append(fits)
    return quotient[::-1], remainder[: len(divisor)]


def less(formula: Formula, a: Bits, b: Bits, *, signed: bool = False) -> int:
    if signed:
        a, b = [*a[:-1], -a[-1]], [*b[:-1], -b[-1]]
    # Against a constant, a run of equal bits is one wide gate.
    run: Bits = []
    result = run_kind = FALSE
    for x, y in zip(a, b, strict=True):
        kind, other = (y, -x) if abs(y) == TRUE else (-x, y)
        if run and kind != run_kind:
            result, run = (formula.any if run_kind == TRUE else formula.all)([result, *run]), []
        if abs(kind) == TRUE:
            run, run_kind = [*run, other], kind
        else:
            result = formula.majority(-x, y, result)
    return (formula.any if run_kind == TRUE else formula.all)([result, *run])


def equal(formula: Formula, a: Bits, b: Bits) -> int:
    same = [-formula.xor(x, y) for x, y in zip(a, b, strict=True)]
    # Comparisons with nearby constants share the gate of their high bits.
    return formula.all([*same[:4], formula.all([*same[4:8], formula.all(same[8:])])])


def shift_left(formula: Formula, bits: Bits, count: Bits) -> Bits:
    return shift_right(formula, bits[::-1], count)[0][::-1]


def shift_right(
    formula: Formula, bits: Bits, count: Bits, fill: int = FALSE, *, sticky: bool = False
) -> tuple[Bits, int]:
    """The shifted bits and, if `sticky`, whether a set bit fell off."""
    stages = len(bits).bit_length()
    lost = []
    for stage, condition in enumerate([*count[:stages], formula.any(count[stages:])]):
        distance = min(1 << stage, len(bits))
        if sticky and condition != FALSE:
            lost.append(formula.both(condition, formula.any(bits[:distance])))
        bits = select(formula, condition, bits[distance:] + [fill] * distance, bits)
    return bits, formula.any(lost)
