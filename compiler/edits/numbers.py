"""The numbers that one may have been written for."""

import math
import re

from cfc import tuning

from .editor import Editor


def nearby(editor: Editor, text: str) -> list[str]:
    """The likeliest first, in the notation of `text`."""
    if re.fullmatch(r"0|[1-9][0-9]{0,17}", text):
        others = list(map(str, _of_a_whole_number(int(text), editor.inputs.usual_numbers)))
    elif re.fullmatch(r"0[xX][0-9a-fA-F]{1,15}", text):
        others = [f"0x{bits:X}" for bits in _of_a_mask(int(text, 16)) if bits >= 0]
    elif real := re.fullmatch(r"([0-9]{0,9}\.[0-9]{1,9})([fF]?)", text):
        others = ["0", "1", *(_shifted(real[1], places) + real[2] for places in (1, -1))]
        others += [f"{math.pi:.15f}", "3.14", "3.1416"] * real[1].startswith("3.1")
    else:
        others = ["0", "1"]
    return [other for other in dict.fromkeys(others) if other != text]


def _shifted(real: str, places: int) -> str:
    digits, point = "0" + real.replace(".", ""), 1 + real.index(".") + places
    return f"{digits[:point].lstrip('0') or 0}.{digits[point:].rstrip('0') or 0}"


def _of_a_whole_number(value: int, usual: list[str]) -> list[int]:
    others = [value + 1, value - 1, 0, 1, 2, value * 10]
    others += [*[value * 100] * (value > 999), value // 10, value + 2, value - 2]
    # Widths, shifts and sizes are mostly confused with another power of two.
    others += [2 * value, value // 2] * (value > 4 and value.bit_count() == 1)
    alike = [number for number in map(int, usual) if value > 9 and value < 2 * number < 4 * value]
    others += alike[: tuning.MOST_SUBSTITUTES]
    if 10 < value < 10_000 and value % 5 == 0:
        # A round threshold is mostly confused with another.
        unit = 10 ** (len(str(value)) - 1)
        others += [value + unit, value - unit, value + unit // 2, value - unit // 2]
    return others


def _of_a_mask(bits: int) -> list[int]:
    return [bits + 1, bits - 1, bits << 1, bits >> 1, bits << 4, bits >> 4, bits << 4 | 0xF, 0, 1]
