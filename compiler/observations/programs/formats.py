"""The formats of tests. The first that recognises a path reads it."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

from cfc.errors import InputError

from . import folders, json_lines
from .reading import Reading
from .tests import Test

_FORMATS: list[tuple[Callable[[Path], bool], Callable[[Path, Reading], list[Test]]]] = [
    (Path.is_dir, folders.read),
    (lambda path: True, json_lines.read),
]


def read_tests(path: Path, reading: Reading) -> list[Test]:
    tests = next(read for recognises, read in _FORMATS if recognises(path))(path, reading)
    if not tests:
        raise InputError(f"{path} holds no tests; see docs/tests.md for the layouts that cfc reads")
    if repeated := [name for name, count in Counter(test.name for test in tests).items() if count > 1]:
        raise InputError(f"{path}: two tests are called '{repeated[0]}'")
    return tests
