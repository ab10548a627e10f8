"""The formats of tests. The first that recognises a path reads it."""

from collections.abc import Callable
from pathlib import Path

from cfc.errors import InputError

from . import folders, json_lines
from .tests import Test

_FORMATS: list[tuple[Callable[[Path], bool], Callable[[Path, int, bool], list[Test]]]] = [
    (Path.is_dir, folders.read),
    (lambda path: True, json_lines.read),
]


def read_tests(path: Path, limit: int, *, needs_outputs: bool = True) -> list[Test]:
    tests = next(read for recognises, read in _FORMATS if recognises(path))(path, limit, needs_outputs)
    if not tests:
        raise InputError(f"{path} holds no tests; see docs/tests.md for the layouts that cfc reads")
    return tests
