"""Regular expressions for the ways to write a number that lies in a range."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

# The ends of a range are rounded inwards to the digits of a double, which keeps a pattern small.
_UP, _DOWN = Context(17, ROUND_CEILING), Context(17, ROUND_FLOOR)
_PLAIN_EXPONENTS = 400


def near(text: bytes, absolute: float, relative: float) -> bytes:
    value = Decimal(text.decode())
    slack = max(Decimal(repr(absolute)), Decimal(repr(relative)) * abs(value))
    return _between(value - slack, value + slack) if slack else _between(value, value)


def _between(lowest: Decimal, highest: Decimal) -> bytes:
    """Plain or with an exponent, with any sign and zeros that change nothing."""
    if lowest != highest:
        lowest, highest = _UP.plus(lowest), _DOWN.plus(highest)
    options = []
    if highest >= 0:
        options.append(r"\+?" + _magnitudes(max(lowest, Decimal(0)), highest))
    if lowest <= 0:
        options.append("-" + _magnitudes(max(highest.copy_negate(), Decimal(0)), lowest.copy_abs()))
    return _either(options).encode()


def _either(options: list[str]) -> str:
    return options[0] if len(options) == 1 else f"(?:{'|'.join(options)})"


def _magnitudes(lowest: Decimal, highest: Decimal) -> str:
    options, top = [_plain(lowest, highest)] if abs(highest.adjusted()) < _PLAIN_EXPONENTS else [], highest.adjusted()
    for exponent in range(max(lowest.adjusted(), top - 3) if lowest else top, top + 1):
        mantissas = _plain(_UP.scaleb(lowest, -exponent), _DOWN.scaleb(highest, -exponent))
        sign = "-" if exponent < 0 else r"\+?" if exponent else "[-+]?"
        options.append(f"{mantissas}[eE]{sign}0*{abs(exponent)}")
    if highest and not lowest:
        options.append(rf"[0-9](?:\.[0-9]*)?[eE]-0*{_integers(max(1 - top, 0), 9999)}")
        options.append(r"0*\.?0+[eE][-+]?[0-9]+")
    return _either(options)


def _plain(lowest: Decimal, highest: Decimal) -> str:
    (low, low_rest), (high, high_rest) = (
        (int(w), f.rstrip("0")) for w, _, f in (f"{n:f}".partition(".") for n in (lowest, highest))
    )

    def part(whole: int, least: str, most: str | None) -> str:
        digits = _fractions(least, most)
        written = f"{whole}" + (rf"\.{digits}" if least else rf"(?:\.{digits})?")
        return written if whole else rf"(?:{written}|\.(?=[0-9]){digits})"

    if low == high:
        return "0*" + part(low, low_rest, high_rest)
    inner = [rf"{_integers(low + 1, high - 1)}(?:\.[0-9]*)?"] if high - low > 1 else []
    return "0*" + _either([part(low, low_rest, None), *inner, part(high, "", high_rest)])


def _fractions(least: str, most: str | None) -> str:
    """Digits after the point. Neither limit ends in a zero, and None is no limit."""
    if most == "" or (most is None and not least):
        return "[0-9]*" if most is None else "0*"
    first, last, rest = int(least[:1] or 0), 9 if most is None else int(most[0]), None if most is None else most[1:]
    if first == last:
        options = [f"{first}{_fractions(least[1:], rest)}"]
    else:
        options = [f"{first}{_fractions(least[1:], None)}", f"{last}{_fractions('', rest)}"]
        options += [f"[{first + 1}-{last - 1}][0-9]*"] * (last - first > 1)
    return _either(options + [""] * (not least))


def _integers(lowest: int, highest: int) -> str:
    lengths = range(len(str(lowest)), len(str(highest)) + 1)
    return _either(
        [_of_one_length(str(max(lowest, 10 ** (n - 1) * (n > 1))), str(min(highest, 10**n - 1))) for n in lengths]
    )


def _of_one_length(low: str, high: str) -> str:
    if not low.strip("0") and not high.strip("9"):
        return f"[0-9]{{{len(low)}}}"
    first, last, rest = int(low[0]), int(high[0]), len(low) - 1
    if first == last:
        return low[0] + _of_one_length(low[1:], high[1:])
    inner = [f"[{first + 1}-{last - 1}][0-9]{{{rest}}}"] * (last - first > 1)
    return _either(
        [low[0] + _of_one_length(low[1:], "9" * rest), *inner, high[0] + _of_one_length("0" * rest, high[1:])]
    )
