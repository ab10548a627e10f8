"""Vectors as a table: a header of nets, then one row for each."""

import csv
import re
from collections.abc import Iterator

from cfc import tuning
from cfc.errors import InputError
from cfc.source import Source

from .vectors import NetNames, Vector, vector_of

# What a cell shows when its formula fails, or when it is too narrow. It is no comment.
_SPREADSHEET_ERROR = re.compile(r"#[^\Wa-z][^\sa-z]*[!?]|#N/[AVD]|#N[VB]")


def _cells(source: Source, number: int, delimiter: str) -> list[str]:
    line = source.lines[number - 1]
    try:
        cells = (
            line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        )
    except csv.Error as error:
        raise InputError(f"this row cannot be read: {error}", source.line_span(number)) from None
    return [cell.strip() for cell in cells]


def _header(source: Source, names: NetNames) -> tuple[int, str]:
    """The early line that names the most nets, and what separates them."""
    numbers = [number for number, line in enumerate(source.lines, 1) if line.strip(" \t,;")][: tuning.TITLE_LINES]
    best = 0, numbers[0] if numbers else 1, ","
    for number in numbers:
        for delimiter in ",;\t| ":
            known = sum(map(names.knows, set(_cells(source, number, delimiter))))
            if known > best[0]:
                best = known, number, delimiter
    return best[1], best[2]


def read(source: Source, names: NetNames) -> Iterator[Vector]:
    first, delimiter = _header(source, names)
    header = source.line_span(first)
    columns = [name and names.resolve(name, header) for name in _cells(source, first, delimiter)]
    while columns and not columns[-1]:
        columns.pop()
    count = 0
    for number in range(first + 1, len(source.lines) + 1):
        cells = _cells(source, number, delimiter)
        if not any(cells) or (cells[0].startswith("#") and not _SPREADSHEET_ERROR.fullmatch(cells[0])):
            continue
        span = source.line_span(number)
        if len(cells) < len(columns) or any(cells[len(columns) :]):
            raise InputError(f"this row has {len(cells)} cell(s), but the header names {len(columns)} nets", span)
        count += 1
        yield vector_of(f"row {count}", columns, cells[: len(columns)], span)
