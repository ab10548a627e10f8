"""Tests as JSON Lines, or as one JSON array of the same objects."""

import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cfc.errors import InputError
from cfc.files import read_source
from cfc.options import COMPARISONS
from cfc.source import Span, as_saved, as_typed

from .comparisons.modes import Comparison
from .reading import Reading
from .tests import STANDARD_ERROR, Test


def is_an_amount(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 1e300


_FIELDS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "name": ("a string", lambda value: type(value) in (str, int)),
    "args": (
        "a list of strings",
        lambda value: type(value) is list and all(type(word) in (str, int) for word in value),
    ),
    "exit": ("an integer", lambda value: type(value) is int),
    "compare": (f"one of {', '.join(COMPARISONS)}", lambda value: value in COMPARISONS),
    **dict.fromkeys(("tolerance", "points"), ("a number that is not negative", is_an_amount)),
    **dict.fromkeys(("ignore_case", "hidden"), ("true or false", lambda value: type(value) is bool)),
    **dict.fromkeys(("stdin", "stdout", "stderr"), ("a string", lambda value: type(value) is str)),
    **dict.fromkeys(
        ("files", "files_out"),
        (
            "an object from names to texts",
            lambda value: type(value) is dict and all(type(v) is str for v in value.values()),
        ),
    ),
}


def read(path: Path, reading: Reading) -> list[Test]:
    source = read_source(path, reading.limit)
    if source.text.lstrip().startswith("["):
        listed = enumerate(parsed(Span(source, 0, len(source.text)), "this is not a JSON array"), 1)
        return [_numbered(fields, number, reading, source.line_span(1)) for number, fields in listed]
    tests: list[Test] = []
    for number, line in enumerate(source.lines, 1):
        if line.strip():
            span = source.line_span(number)
            tests.append(from_json(parsed(span, "each line must be one JSON object"), len(tests) + 1, reading, span))
    return tests


def _numbered(fields: Any, number: int, reading: Reading, span: Span) -> Test:
    try:
        return from_json(fields, number, reading, span)
    except InputError as error:
        raise InputError(f"{span.source.name}, test {number}: {error.message}") from None


def parsed(span: Span, rule: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if repeated := [name for name, count in Counter(name for name, _ in pairs).items() if count > 1]:
            raise ValueError(f"it has the field '{repeated[0]}' twice")
        return dict(pairs)

    try:
        return json.loads(span.text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        place = Span(span.source, span.start + error.pos, span.start + error.pos + 1)
        raise InputError(f"{rule}: {error.msg.lower()}", place) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"this test cannot be read: {error}", span) from None


def from_json(fields: Any, number: int, reading: Reading, span: Span) -> Test:
    if not isinstance(fields, dict):
        raise InputError("each test must be one JSON object", span)
    fields = {name: value for name, value in fields.items() if value is not None}
    for name, value in fields.items():
        if name not in _FIELDS:
            raise InputError(f"unknown field '{name}'; a test has {', '.join(_FIELDS)}", span)
        if not _FIELDS[name][1](value):
            raise InputError(f"'{name}' must be {_FIELDS[name][0]}", span)

    def encoded(text: object) -> bytes:
        try:
            return as_saved(str(text))
        except UnicodeError as error:
            raise InputError(f"this test cannot be read: {error}", span) from None

    def files(name: str) -> dict[str, bytes]:
        if any(not file or "\0" in file or not encoded(file) for file in fields.get(name, ())):
            raise InputError(f"a name in '{name}' is empty or has a zero byte", span)
        return {file.removeprefix("./"): encoded(text) for file, text in fields.get(name, {}).items()}

    usual = reading.comparison
    tolerance = fields.get("tolerance", usual.absolute)
    return Test(
        as_typed(str(fields.get("name", f"t{number}"))).encode(errors="replace").decode(),
        tuple(map(encoded, fields.get("args", ()))),
        encoded(fields.get("stdin", "")),
        encoded(fields["stdout"]) if "stdout" in fields else None,
        fields["exit"] & 0xFF if "exit" in fields else None,
        Comparison(
            fields.get("compare", usual.mode), tolerance, tolerance, fields.get("ignore_case", usual.ignores_case)
        ),
        files=files("files"),
        files_out=files("files_out") | ({STANDARD_ERROR: encoded(fields["stderr"])} if "stderr" in fields else {}),
        is_hidden=fields.get("hidden", False),
        points=fields.get("points"),
    )
