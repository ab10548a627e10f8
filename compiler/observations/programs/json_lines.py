"""Tests as JSON Lines."""

import json
from pathlib import Path
from typing import Any

from cfc.errors import InputError
from cfc.files import read_source
from cfc.source import Span

from .tests import Test


def read(path: Path, limit: int, needs_outputs: bool) -> list[Test]:
    source = read_source(path, limit)
    tests: dict[str, Test] = {}
    for number, line in enumerate(source.lines, 1):
        if not line.strip():
            continue
        span = source.line_span(number)
        try:
            test = _from_json(json.loads(line), f"t{len(tests) + 1}", source.encoding, span)
        except json.JSONDecodeError as error:
            place = Span(source, span.start + error.pos, span.start + error.pos + 1)
            raise InputError(f"each line must be one JSON object: {error.msg.lower()}", place) from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"this test cannot be read: {error}", span) from None
        if tests.setdefault(test.name, test) is not test:
            raise InputError(f"two tests are called '{test.name}'", span)
    return list(tests.values())


def _from_json(fields: Any, default_name: str, encoding: str, span: Span) -> Test:
    kinds = {"name": (str, int), "args": (list,), "stdin": (str,), "stdout": (str,), "exit": (int,)}
    if not isinstance(fields, dict):
        raise InputError("each line must be one JSON object", span)
    fields = {name: value for name, value in fields.items() if value is not None}
    for name, value in fields.items():
        if name not in kinds:
            raise InputError(f"unknown field '{name}'; a test has {', '.join(kinds)}", span)
        if type(value) not in kinds[name] or (name == "args" and any(type(word) not in (str, int) for word in value)):
            wanted = {"args": "a list of strings", "exit": "an integer"}.get(name, "a string")
            raise InputError(f"'{name}' must be {wanted}", span)
    return Test(
        str(fields.get("name", default_name)).encode(errors="replace").decode(),
        tuple(str(word).encode(encoding) for word in fields.get("args", ())),
        fields.get("stdin", "").encode(encoding),
        fields["stdout"].encode(encoding) if "stdout" in fields else None,
        fields["exit"] & 0xFF if "exit" in fields else None,
    )
