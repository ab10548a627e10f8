"""Tests of programs: JSON Lines, or a folder in any of the layouts that judges use."""

import json
import re
import shlex
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cfc.errors import InputError
from cfc.files import decode_source, marked_encoding, read_bytes, read_source
from cfc.source import Span

_ROLES = {
    **dict.fromkeys(("in", "input", "inputs", "stdin", "inp"), "input"),
    **dict.fromkeys(("out", "output", "outputs", "stdout", "ans", "answer", "answers", "expected", "sol"), "output"),
    "args": "arguments",
}
_ROLE = "|".join(sorted(_ROLES, key=len, reverse=True))
# `1.in`, then `1.in.txt` and `1_in.txt`, then `input1.txt` and `in.1.txt`.
_FILE_NAMES = (
    re.compile(rf"(?P<name>.+)\.(?P<role>{_ROLE})", re.IGNORECASE),
    re.compile(rf"(?P<name>.+)[._-](?P<role>{_ROLE})\.txt", re.IGNORECASE),
    re.compile(rf"(?P<role>{_ROLE})(?:[._-]|(?![a-z]))(?P<name>.*?)(?:\.txt|(?<=\d)|(?<=txt))", re.IGNORECASE),
)


@dataclass(frozen=True, eq=False)
class Test:
    """An expectation that is None is not checked."""

    name: str
    arguments: tuple[bytes, ...] = ()
    stdin: bytes = b""
    stdout: bytes | None = None
    exit: int | None = None


def read_tests(path: Path, limit: int, *, needs_outputs: bool = True) -> list[Test]:
    tests = _read_folder(path, limit, needs_outputs) if path.is_dir() else _read_json_lines(path, limit)
    if not tests:
        raise InputError(f"{path} holds no tests; see docs/tests.md for the layouts that cfc reads")
    return tests


def with_unix_line_ends(test: Test) -> Test:
    """A test whose expected output ends every line with CRLF, as it was before Windows saved it."""
    if test.stdout is None or not 0 < test.stdout.count(b"\r\n") == test.stdout.count(b"\n"):
        return test
    return replace(test, stdin=test.stdin.replace(b"\r\n", b"\n"), stdout=test.stdout.replace(b"\r\n", b"\n"))


def natural_order(name: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _classify(path: Path, folder_role: str | None) -> tuple[str, str] | None:
    """The test that a file belongs to, and its role there."""
    for pattern in _FILE_NAMES:
        if match := pattern.fullmatch(path.name):
            return match["name"] if match["name"] not in ("", "txt") else "test", _ROLES[match["role"].lower()]
    return (path.stem, folder_role) if folder_role else None


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None


def _read_folder(folder: Path, limit: int, needs_outputs: bool) -> list[Test]:
    found: dict[str, dict[str, Path]] = {}
    for entry in _listing(folder):
        folder_role = _ROLES.get(entry.name.lower()) if entry.is_dir() else None
        for path in _listing(entry) if folder_role else [entry]:
            if not path.is_dir() and (classified := _classify(path, folder_role)):
                name, role = classified
                if (other := found.setdefault(name, {}).setdefault(role, path)) != path:
                    raise InputError(f"test '{name}' has two {role} files: {other} and {path}")
    tests = []
    for name in sorted(found, key=natural_order):
        files = found[name]
        if needs_outputs and "output" not in files:
            path = next(iter(files.values()))
            raise InputError(f"{path} has no expected output; add one, or give a correct program with --reference")
        stdin, stdout = (_content(files[role], limit) if role in files else None for role in ("input", "output"))
        arguments = _arguments(files["arguments"], limit) if "arguments" in files else ()
        tests.append(Test(name, arguments, stdin or b"", stdout))
    return tests


def _content(path: Path, limit: int) -> bytes:
    """Bytes as they are, unless an editor marked them as Unicode text."""
    data = read_bytes(path, limit)
    if encoding := marked_encoding(data):
        try:
            return data.decode(encoding).encode()
        except UnicodeError:
            pass
    return data


def _arguments(path: Path, limit: int) -> tuple[bytes, ...]:
    source = decode_source(str(path), read_bytes(path, limit))
    try:
        return tuple(word.encode(source.encoding) for word in shlex.split(source.text))
    except ValueError as error:
        raise InputError(f"cannot split the arguments: {error}", source.line_span(1)) from None


def _read_json_lines(path: Path, limit: int) -> list[Test]:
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
