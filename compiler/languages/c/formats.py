"""Other strings for a format or a text, guided by what the tests expect."""

import re
from collections.abc import Iterator
from itertools import product

from cfc import tuning
from cfc.execution.programs.divergence import Divergence
from cfc.frontends.c.lowering.output import SPECIFICATION

NUMBER = re.compile(rb"-?[0-9]+(?:\.([0-9]+))?")
# For each flag, a number with the padding that it gives.
_PADDED = {b"": rb" +(-?[\w.]+)", b"-": rb"(-?[\w.]+) +", b"0": rb"-?\b0+([\w.]+)"}
_WHOLE, _REAL = (
    (b"%d", b"%lld", b"%c", b"%.0f", b"%.2f", b"%f", b"%u", b"%x", b"%X", b"%02X", b"%o", b"%1d", b"%s"),
    (b"%lf", b"%f", b"%.2f", b"%d", b"%g", b"%.9f"),
)


def conversions(text: bytes) -> list[re.Match[bytes]]:
    return [match for match in SPECIFICATION.finditer(text) if match[5] != b"%"]


def respaced(text: bytes) -> Iterator[bytes]:
    yield from (text + b"\n", text.rstrip(), text.lstrip(), text + b" ", b" " + text, text.rstrip() + b"\n")
    yield from (
        text.replace(b" ", b""),
        text.replace(b"%c", b" %c"),
        text.replace(b",", b""),
        text.replace(b" ", b"\t"),
    )
    yield from (b"\n" + text, text + b"\t", text.replace(b"\t", b" "))
    # Only the conversions, which mends a format that reads or prints words besides them.
    yield b"".join(match[0] for match in conversions(text))


def reconverted(text: bytes) -> Iterator[bytes]:
    found = conversions(text)
    for rank, match in product(range(len(_WHOLE)), found):
        others = _REAL if match[5] in b"fFgGeE" else (b" %[^\n]", b"%c", b"%d") if match[5] == b"s" else _WHOLE
        for other in others[rank : rank + 1]:
            yield from (text[: match.start()] + other + text[match.end() :], text.replace(match[0], other))
    yield from (text[: match.start()].rstrip(b" ,") + text[match.end() :] for match in found[-1:])


def padded(text: bytes, wanted: bytes) -> Iterator[bytes]:
    """With the flags and widths that would pad some word as it is wanted."""
    widths = [(flag, len(found[0])) for flag, pattern in _PADDED.items() for found in re.finditer(pattern, wanted[:80])]
    for (flag, width), match in product(dict.fromkeys(each for each in widths if each[1] > 1), conversions(text)):
        before, after = text[: match.start()], text[match.end() :]
        field = b"%%%s%d%s" % (flag, width, match[0].lstrip(b"%-+ #0123456789"))
        yield from (before + field + after, before.rstrip(b" \t") + field + after.lstrip(b" \t"))


def refitted(old: bytes, divergence: Divergence) -> Iterator[bytes]:
    """Formats with the conversions of `old` whose text is a likely stretch of what is expected."""
    printed, wanted = divergence.printed, divergence.wanted[: tuning.LONGEST_WRITTEN_TEXT]
    if not printed:
        yield old + wanted.replace(b"%", b"%%")
        return
    line_ends = [match.start() + extra for match in re.finditer(b"\n", wanted) for extra in (0, 1)]
    lengths = {
        len(wanted),
        *line_ends[: 2 * printed.count(b"\n") + 2],
        *range(max(len(printed) - 2, 1), len(printed) + 3),
    }
    for length in sorted(lengths, key=lambda length: abs(length - len(printed))):
        if (text := _with_conversions(wanted[:length], conversions(old), _printed_values(old, printed))) is not None:
            yield text


def _printed_values(format: bytes, printed: bytes) -> list[bytes]:
    pattern, end = b"", 0
    for match in SPECIFICATION.finditer(format):
        value = {b"%": b"%", b"c": b" *(.)", b"s": b"(.*?)"}.get(match[5], rb" *(-?[0-9.]+) *?")
        pattern, end = pattern + re.escape(format[end : match.start()]) + value, match.end()
    found = re.fullmatch(pattern + re.escape(format[end:]), printed, re.DOTALL) if pattern.count(b".*?") < 4 else None
    return list(found.groups()) if found else []


def _with_conversions(text: bytes, found: list[re.Match[bytes]], values: list[bytes]) -> bytes | None:
    """Put each conversion where `text` has its value, with the precision and the padding seen there."""
    result, position = b"", 0
    for index, conversion in enumerate(found):
        value, spelled = values[index] if index < len(values) else b"", conversion[0]
        if conversion[5] in (b"c", b"s"):
            start = text.find(value, position)
            end = start + len(value)
        else:
            numbers = list(NUMBER.finditer(text, position))
            number = next((n for n in numbers if _is_close(n[0], value)), numbers[0] if numbers else None)
            start, end = number.span() if number else (-1, -1)
            if number and conversion[5] in b"fFgGeE":
                spelled = b"%%.%d%sf" % (len(number[1] or b""), conversion[4])
            elif number and len(number[0]) > 1 and number[0].startswith(b"0"):
                spelled = b"%%0%d%s%s" % (len(number[0]), conversion[4], conversion[5])
        if start < 0:
            return None
        result, position = result + text[position:start].replace(b"%", b"%%") + spelled, end
    return result + text[position:].replace(b"%", b"%%")


def _is_close(number: bytes, printed: bytes) -> bool:
    return bool(NUMBER.fullmatch(printed)) and abs(float(number) - float(printed)) <= 0.5
