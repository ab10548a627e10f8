"""The values of x87's extended format, which is `long double` on x86-64: 64 bits of significand and 15 of exponent.

One that a double can hold is a plain float. Any other is an `Extended`, which passes for the nearest double wherever
that will do, as in a guess or a sentence.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

_BIAS, _SPECIAL, _TOP = 16383, 0x7FFF, 1 << 63
# That of the last bit of a subnormal.
_LOWEST_POWER = 1 - _BIAS - 63
# Beyond this power of ten, or of two times four, a number is infinite or zero.
_FAR = 5200


def _by_value(relation: Callable[[Any, Any], bool]) -> Callable[["Extended", Any], bool]:
    def compare(self: "Extended", other: Any) -> bool:
        if not isinstance(other, int | float):
            return NotImplemented  # type: ignore[no-any-return]
        if not is_finite(other):
            return relation(0.0, other)
        (a, b), (c, d) = self.ratio, other.as_integer_ratio()
        return relation(a * d, c * b)

    return compare


class Extended(float):
    ratio: tuple[int, int]

    def as_integer_ratio(self) -> tuple[int, int]:
        return self.ratio

    def __int__(self) -> int:
        numerator, denominator = self.ratio
        return numerator // denominator if numerator > 0 else -(-numerator // denominator)

    def __neg__(self) -> float:
        return _exactly(-self.ratio[0], self.ratio[1])

    def __abs__(self) -> float:
        return self if self.ratio[0] > 0 else -self

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return spelled(self, "g", 21)

    __hash__ = float.__hash__
    __eq__, __ne__, __lt__ = map(_by_value, (operator.eq, operator.ne, operator.lt))
    __le__, __gt__, __ge__ = map(_by_value, (operator.le, operator.gt, operator.ge))


def is_finite(value: float) -> bool:
    return isinstance(value, Extended | int) or math.isfinite(value)


def _exactly(numerator: int, denominator: int) -> float:
    try:
        double = numerator / denominator
        top, bottom = double.as_integer_ratio()
        if top * denominator == numerator * bottom:
            return double
    except OverflowError:
        double = math.inf if numerator > 0 else -math.inf
    value = Extended(double)
    value.ratio = numerator, denominator
    return value


def _scaled(numerator: int, denominator: int, power: int) -> tuple[int, int]:
    return numerator << max(power, 0), denominator << max(-power, 0)


def _rounded(numerator: int, denominator: int) -> tuple[int, int]:
    """The significand nearest to a positive ratio, and the power of two of its last bit."""
    power = numerator.bit_length() - denominator.bit_length() - 64
    top, bottom = _scaled(numerator, denominator, -power)
    power = max(power + (top >= bottom << 64), _LOWEST_POWER)
    top, bottom = _scaled(numerator, denominator, -power)
    significand, rest = divmod(top, bottom)
    significand += 2 * rest + (significand & 1) > bottom
    return (_TOP, power + 1) if significand >> 64 else (significand, power)


def nearest(numerator: int, denominator: int) -> float:
    significand, power = _rounded(abs(numerator), abs(denominator)) if numerator else (0, 0)
    magnitude = math.inf if power + 63 > _BIAS else _exactly(*_scaled(significand, 1, power))
    return -magnitude if numerator * denominator < 0 else magnitude


def to_fields(value: float) -> tuple[int, int]:
    """As they lie in memory: the significand, and the sign with the exponent."""
    sign = (math.copysign(1, value) < 0) << 15
    if not is_finite(value):
        return _TOP | math.isnan(value) << 62, sign | _SPECIAL
    if not value:
        return 0, sign
    significand, power = _rounded(*abs(value).as_integer_ratio())
    return significand, sign | power - _LOWEST_POWER + (significand >> 63)


def from_fields(significand: int, top: int) -> float:
    exponent, fraction = top & _SPECIAL, significand & _TOP - 1
    if exponent == _SPECIAL:
        magnitude = math.nan if fraction else math.inf
    else:
        magnitude = _exactly(*_scaled(fraction | _TOP * bool(exponent), 1, _LOWEST_POWER + max(exponent - 1, 0)))
    return -magnitude if top >> 15 & 1 else magnitude


def stand_in(value: float) -> float:
    """A double of the same sign that is as finite and as zero. It decides all that `exact_result` does not."""
    return math.copysign(1, value) if value and is_finite(value) else value


def exact_result(operation: str, *values: float) -> float | None:
    """None where an operand or the result is infinite or no number, and for a result that is exactly zero."""
    if not all(map(is_finite, values)):
        return None
    (a, b), (c, d) = values[0].as_integer_ratio(), values[-1].as_integer_ratio()
    match operation:
        case "neg":
            ratio = -a, b
        case "add" | "sub":
            ratio = a * d + (c * b if operation == "add" else -c * b), b * d
        case "mul" | "div":
            ratio = (a * c, b * d) if operation == "mul" else (a * d, b * c)
        case "fmod":
            ratio = (abs(a * d) % abs(c * b) * (1 if a > 0 else -1), b * d) if c else (0, 0)
        case _:
            return _function(operation, values) if any(values) else None
    return nearest(*ratio) if all(ratio) else None


def _function(name: str, values: tuple[float, ...]) -> float | None:
    import mpmath

    with mpmath.workprec(200):
        x, *others = (mpmath.fdiv(*value.as_integer_ratio()) for value in values)
        special = {
            "pow": lambda: mpmath.power(x, *others),
            "exp2": lambda: mpmath.power(2, x),
            "log2": lambda: mpmath.log(x, 2),
            "cbrt": lambda: mpmath.sign(x) * mpmath.cbrt(abs(x)),
        }
        try:
            result = special[name]() if name in special else getattr(mpmath, name)(x, *others)
        except (ZeroDivisionError, OverflowError):
            return None
        if not isinstance(result, mpmath.mpf) or not mpmath.isfinite(result) or not result:
            return None
        mantissa, power = result.man_exp
        return nearest(*_scaled(abs(mantissa) * (1 if result > 0 else -1), 1, max(-4 * _FAR, min(power, 4 * _FAR))))


def parse(text: str) -> float:
    """A decimal or hexadecimal number."""
    from decimal import Decimal

    digits = text.lower().lstrip("+-")
    if digits.startswith("0x"):
        mantissa, _, exponent = digits[2:].partition("p")
        whole, _, fraction = mantissa.partition(".")
        power = max(-8 * _FAR, min(int(exponent[:20] or 0), 8 * _FAR)) - 4 * len(fraction)
        magnitude = nearest(*_scaled(int(whole + fraction, 16), 1, power))
    elif digits[:1].isalpha() or len(digits.partition("e")[2]) > 15 or abs(Decimal(digits).adjusted()) > _FAR:
        magnitude = float(digits)
    else:
        magnitude = nearest(*Decimal(digits).as_integer_ratio())
    return -magnitude if text.startswith("-") else magnitude


def spelled(value: Extended, letter: str, precision: int, *, keeps_point: bool = False) -> str:
    """As `printf` does with `f`, `e` or `g`."""
    from decimal import Context

    exact = Context(prec=4 * _FAR).divide(*value.ratio)
    is_general = letter == "g"
    if is_general:
        precision = max(precision, 1) - 1
        if -4 <= (power := int(f"{exact:.{precision}e}".partition("e")[2])) <= precision:
            letter, precision = "f", precision - power
    digits, _, exponent = f"{exact:.{precision}{'f' if letter == 'f' else 'e'}}".partition("e")
    digits += "." * (not precision)
    if not keeps_point:
        digits = (digits.rstrip("0") if is_general else digits).removesuffix(".")
    return f"{digits}e{int(exponent):+03}" if exponent else digits
