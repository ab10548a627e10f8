"""Atalanta's pattern files."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from cfc.errors import InputError
from cfc.options import Options
from cfc.source import Source

from .vectors import NetNames, Vector, vector_of


def recognises(source: Source) -> bool:
    return source.name.lower().endswith(".test") or "primary inputs" in source.text[:4000].lower()


def read(source: Source, names: NetNames, options: Options) -> Iterator[Vector]:
    # lark is slow to import, and tables do without it.
    from cfc.parsing import parse, span_of

    rules: dict[str, Any] = dict.fromkeys(("start", "inputs", "outputs", "patterns", "pattern"), list)
    expected = "'* Primary inputs :', '* Primary outputs:' and '* Test patterns', then rows such as '1: 01101 10'"
    inputs, outputs, patterns = parse(source, "atalanta", rules, expected)
    columns = [names.resolve(str(name), span_of(source, name)) for name in (*inputs, *outputs)]
    seen: dict[str, int] = defaultdict(int)
    for number, given, observed in patterns:
        span = span_of(source, number).through(span_of(source, observed))
        if (len(given), len(observed)) != (len(inputs), len(outputs)):
            raise InputError(f"this pattern needs {len(inputs)} input bits and {len(outputs)} output bits", span)
        name = f"pattern {number.rstrip(': ')}"
        seen[name] += 1
        yield vector_of(name if seen[name] == 1 else f"{name} ({seen[name]})", columns, [*given, *observed], span)
