"""The covers that are plain gates. As such they can be found to have the wrong type or operand, and be mended."""

from functools import lru_cache
from itertools import product

from cfc import tuning

_OF_SEVERAL = ("AND", "NAND", "OR", "NOR", "XOR", "XNOR")
# The bit that every operand has in the one row of each, and the output there.
_SINGLE_ROWS = {"BUFF": "11", "NOT": "01", "AND": "11", "NAND": "10", "OR": "00", "NOR": "01"}


def rows_of(kind: str, width: int) -> list[str]:
    if kind in _SINGLE_ROWS:
        return [f"{_SINGLE_ROWS[kind][0] * width} {_SINGLE_ROWS[kind][1]}"]
    if kind in ("XOR", "XNOR"):
        return [f"{bits} 1" for bits in _every_input(width) if bits.count("1") % 2 == (kind == "XOR")]
    return ["1"] * (kind == "VDD")


@lru_cache(maxsize=4096)
def plain_kind(patterns: tuple[str, ...], lists_zeros: bool) -> str | None:
    if not patterns or (width := len(patterns[0])) > tuning.WIDEST_PLAIN_COVER:
        return None
    ones = _ones(patterns, lists_zeros)
    for kind in _OF_SEVERAL if width > 1 else ("BUFF", "NOT"):
        rows = rows_of(kind, width)
        if _ones(tuple(row[:width] for row in rows), rows[0].endswith("0")) == ones:
            return kind
    return None


def _every_input(width: int) -> list[str]:
    return ["".join(bits) for bits in product("01", repeat=width)]


def _ones(patterns: tuple[str, ...], lists_zeros: bool) -> set[str]:
    """The inputs for which a cover gives 1."""
    choices = (["01" if bit == "-" else bit for bit in pattern] for pattern in patterns)
    listed = {"".join(bits) for each in choices for bits in product(*each)}
    return set(_every_input(len(patterns[0]))) - listed if lists_zeros else listed
