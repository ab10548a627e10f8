"""Classroom 50's `tests.json`, and GitHub Classroom's `autograding.json` and workflow."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from cfc.errors import InputError
from cfc.files import read_source
from cfc.source import Span, as_saved, as_typed

from .commands import read_command
from .comparisons.expectation import Segment
from .comparisons.modes import ANYTHING, Comparison, searched
from .json_lines import is_an_amount, parsed
from .reading import Reading
from .tests import Merged, Test

_BLANKS = Segment(rb"\s*")
_SCHEMA = "classroom50/tests/v1"
_SHARED = {"name", "setup", "run", "input", "comparison", "timeout", "points"}
_OF_CLASSROOM_50 = {"type", "input-file", "expected", "expected-file", "exit-code", "failure-details", "show-output"}
# What a step of a workflow calls the fields of `autograding.json`.
_IN_A_WORKFLOW = {
    "test-name": "name",
    "setup-command": "setup",
    "command": "run",
    "expected-output": "output",
    "comparison-method": "comparison",
    "max-score": "points",
}
_Fields = dict[str, Any]


def recognises(path: Path, reading: Reading) -> bool:
    text = read_source(path, reading.limit).text.lstrip()
    key = {"{": r'"tests"\s*:\s*\[', "[": r'"run"\s*:\s*"'}.get(text[:1])
    return key is not None and re.search(r"(?<!\\)" + key, text) is not None


def read(path: Path, reading: Reading) -> list[Test]:
    source = read_source(path, reading.limit)
    whole = parsed(Span(source, 0, len(source.text)), "this is not JSON")
    whole = whole if isinstance(whole, dict) else {"schema": _SCHEMA, "tests": whole}
    listed, defaults = whole.get("tests"), whole.get("defaults", {})
    if whole.get("schema", _SCHEMA) != _SCHEMA:
        raise InputError(f"{path} has the schema {whole['schema']}, but cfc reads {_SCHEMA}")
    if not isinstance(listed, list) or not isinstance(defaults, dict) or not all(type(t) is dict for t in listed):
        raise InputError(f"{path}: 'tests' must be a list of objects, and 'defaults' an object")
    if "schema" not in whole and all(_OF_CLASSROOM_50.isdisjoint(fields) for fields in listed):
        return _tests(path, listed, reading, _of_github)
    # A test of an exit status may run anything; only the program of the other tests is the one at hand.
    commands = {word for fields in listed if fields.get("type") != "run" for word in str(fields.get("run")).split()}
    return _tests(path, listed, reading, lambda fields: _of_classroom_50(defaults | fields, commands, path, reading))


def read_workflow(path: Path, reading: Reading) -> list[Test]:
    listed = []
    try:
        for step in (step for job in reading.settings(path)["jobs"].values() for step in job.get("steps", ())):
            fields = {_IN_A_WORKFLOW.get(name, name): value for name, value in step.get("with", {}).items()}
            if "autograding-io-grader" in step.get("uses", ""):
                kind = fields.get("comparison", "exact").replace("contains", "included")
                points = {"points": float(fields["points"])} if "points" in fields else {}
                listed.append(fields | {"input": fields.get("input", "").strip(), "comparison": kind} | points)
            elif "run" in fields:
                listed.append({"name": fields.get("name")})
    except (KeyError, AttributeError, TypeError, ValueError):
        raise InputError(f"{path} is not a workflow with steps of autograding-io-grader") from None
    return _tests(path, listed, reading, _of_github)


def _tests(
    path: Path, listed: list[_Fields], reading: Reading, test_of: Callable[[_Fields], Test | None]
) -> list[Test]:
    tests = []
    for number, fields in enumerate(listed, 1):
        try:
            name, points = as_typed(_text(fields, "name")) or f"t{number}", fields.get("points")
            if points is not None and not is_an_amount(points):
                raise ValueError("'points' must be a number that is not negative")
            if test := test_of(fields):
                tests.append(replace(test, name=name, points=points))
            else:
                reading.notes.append(f"test '{name}' only runs a command, which cfc never does, and is left out")
        except ValueError as error:
            raise InputError(f"{path}, test {number}: {error}") from None
    return tests


def _of_github(fields: _Fields) -> Test | None:
    _check_names(fields, _SHARED | {"output"})
    if not fields.get("input") and not fields.get("output"):
        return None
    expected, kind = _text(fields, "output").replace(b"\r\n", b"\n").strip(), _kind(fields)
    segments = [searched(expected, rb"^\s*", rb"\s*$")] if kind == "regex" else _literally(expected, kind)
    return replace(_started(fields), stdin=_text(fields, "input"), stdout=expected, exit=0, segments=segments)


def _of_classroom_50(fields: _Fields, commands: set[str], path: Path, reading: Reading) -> Test | None:
    def content(name: str) -> bytes:
        file = fields.get(f"{name}-file") and path.parent / _text(fields, f"{name}-file").decode()
        return reading.content(file).replace(b"\r\n", b"\n") if file else _text(fields, name)

    _check_names(fields, _SHARED | _OF_CLASSROOM_50)
    kind, is_hidden = fields.get("type", "io"), fields.get("failure-details") in ("actual-only", "none")
    if kind not in ("io", "run", "python"):
        raise ValueError(f"the type must be io, run or python, not '{kind}'")
    if kind != "io":
        program, status = "".join(_text(fields, "run").decode().split()[:1]), fields.get("exit-code", 0)
        if kind == "python" or "/" not in program or program not in commands:
            return None
        if type(status) is not int:
            raise ValueError("'exit-code' must be an integer")
        return replace(_started(fields), exit=status, is_hidden=is_hidden)
    if fields.keys().isdisjoint(("expected", "expected-file")):
        raise ValueError("it has neither 'expected' nor 'expected-file'")
    expected, kind = content("expected"), _kind(fields)
    if kind == "regex":
        pattern = searched(expected, end=b"$")
        segments = [pattern._replace(pattern=b"(?m:%s)" % pattern.pattern)]
    else:
        segments = _literally(expected.strip() if kind == "exact" else expected, kind)
    return replace(_started(fields), stdin=content("input"), stdout=expected, segments=segments, is_hidden=is_hidden)


def _started(fields: _Fields) -> Test:
    command = read_command(_text(fields, "run").decode(errors="surrogateescape"))
    return Test("", command.arguments, merged=Merged.PIPE if command.merges_errors else None)


def _literally(expected: bytes, kind: str) -> list[Segment]:
    """Both platforms read a line end of Windows as that of Unix."""
    edge = _BLANKS if kind == "exact" else ANYTHING
    middle = Comparison().segments(expected)
    return [edge, *(each._replace(pattern=rb"\r?\n") if each.text == b"\n" else each for each in middle), edge]


def _kind(fields: _Fields) -> str:
    if (kind := fields.get("comparison") or "included") not in ("included", "exact", "regex"):
        raise ValueError(f"the comparison must be included, exact or regex, not '{kind}'")
    return kind


def _check_names(fields: _Fields, known: set[str]) -> None:
    if unknown := sorted(fields.keys() - known):
        raise ValueError(f"unknown field '{unknown[0]}'; a test has {', '.join(sorted(known))}")


def _text(fields: _Fields, name: str) -> bytes:
    if not isinstance(value := fields.get(name) or "", str):
        raise ValueError(f"'{name}' must be a string")
    return as_saved(value)
