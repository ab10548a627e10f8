"""GitHub Classroom's `autograding.json`. Its commands are never run, but the program's arguments are read from them."""

import re
import shlex
from pathlib import Path
from typing import Any

from cfc.errors import InputError
from cfc.files import read_source
from cfc.source import Span, as_saved

from .comparisons.expectation import Segment
from .comparisons.modes import Comparison, searched
from .json_lines import parsed
from .reading import Reading
from .tests import Test

_BLANKS = Segment(rb"\s*")


def recognises(path: Path, reading: Reading) -> bool:
    text = read_source(path, reading.limit).text
    return text.lstrip().startswith("{") and re.search(r'(?<!\\)"tests"\s*:\s*\[', text) is not None


def read(path: Path, reading: Reading) -> list[Test]:
    source = read_source(path, reading.limit)
    listed = parsed(Span(source, 0, len(source.text)), "this is not JSON").get("tests", [])
    tests = []
    for number, fields in enumerate(listed, 1):
        try:
            test = _test(fields, f"t{number}")
        except (AttributeError, ValueError) as error:
            cause = error if isinstance(error, ValueError) else "it must be an object whose fields are strings"
            raise InputError(f"{path}, test {number}: {cause}") from None
        if fields.get("input") or fields.get("output"):
            tests.append(test)
        else:
            reading.notes.append(f"test '{test.name}' only runs a command, which cfc never does, and is left out")
    return tests


def _test(fields: Any, default_name: str) -> Test:
    name, stdin, output, command, kind = (
        as_saved(fields.get(key) or "") for key in ("name", "input", "output", "run", "comparison")
    )
    expected = output.replace(b"\r\n", b"\n").strip()
    if kind in (b"", b"included"):
        comparison, segments = Comparison("contains"), None
    elif kind == b"exact":
        comparison, segments = Comparison(), [_BLANKS, *Comparison().segments(expected), _BLANKS]
    elif kind == b"regex":
        comparison, segments = Comparison("regex"), [searched(expected, rb"^\s*", rb"\s*$")]
    else:
        raise ValueError(f"the comparison must be included, exact or regex, not '{kind.decode()}'")
    arguments = _arguments(command.decode()) if stdin or output else ()
    return Test(name.decode() or default_name, arguments, stdin, expected, 0, comparison, segments)


def _arguments(command: str) -> tuple[bytes, ...]:
    lexer = shlex.shlex(command.replace("\n", ";").strip(" ;"), posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    last: list[str] = []
    for word in lexer:
        last = [] if word in ("&&", ";") else [*last, word]
    if any(word in ("<", "|", ">", "<<", "<<<", ">>", "||") or "$" in word or "`" in word for word in last):
        raise ValueError(f"cfc runs no shell, so it cannot tell what '{command}' gives the program; use 'input'")
    start = next((index for index, word in enumerate(last) if "/" in word), len(last))
    return tuple(word.encode() for word in last[start + 1 :])
