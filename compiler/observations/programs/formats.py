"""The formats of tests. The first that recognises a path reads it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from cfc import tuning
from cfc.archives import is_clutter, unpack
from cfc.errors import InputError

from . import folders, kattis
from .reading import Reading
from .tests import Test


def _read_zip(archive: Path, reading: Reading) -> list[Test]:
    import tempfile

    with tempfile.TemporaryDirectory(prefix="cfc-") as scratch:
        unpack(archive, path := Path(scratch), *tuning.LARGEST_ARCHIVE)
        while path.is_dir() and not kattis.recognises(path, reading):
            entries = [entry for entry in path.iterdir() if not is_clutter(entry.name)]
            if len(entries) != 1 or not (entries[0].is_dir() or entries[0].suffix in (".json", ".jsonl", ".cases")):
                break
            path = entries[0]
        try:
            return _read(path, reading)
        except InputError as error:
            raise InputError(str(error).replace(scratch, str(archive))) from None
        finally:
            reading.notes[:] = [note.replace(scratch, str(archive)) for note in reading.notes]


def _read_file(path: Path, reading: Reading) -> list[Test]:
    from . import classroom, json_lines, vpl

    if path.suffix.lower() == ".cases":
        return vpl.read(path, reading)
    if path.suffix.lower() in (".yml", ".yaml"):
        return classroom.read_workflow(path, reading)
    return (classroom.read if classroom.recognises(path, reading) else json_lines.read)(path, reading)


_FORMATS: list[tuple[Callable[[Path, Reading], bool], Callable[[Path, Reading], list[Test]]]] = [
    (kattis.recognises, kattis.read),
    (lambda path, _: path.is_dir(), folders.read),
    (lambda path, _: path.suffix.lower() == ".zip", _read_zip),
    (lambda path, _: True, _read_file),
]


def _read(path: Path, reading: Reading) -> list[Test]:
    return next(read for recognises, read in _FORMATS if recognises(path, reading))(path, reading)


def read_tests(paths: Sequence[Path], reading: Reading) -> list[Test]:
    """A name that several paths use gets the path before it."""
    suites = {path: _read(path, reading) for path in dict.fromkeys(paths)}
    for path, tests in suites.items():
        if not tests:
            cause = reading.notes[-1] if reading.notes else "see docs/tests.md for the layouts that cfc reads"
            raise InputError(f"{path} holds no tests; {cause}")
        if repeated := [name for name, count in Counter(test.name for test in tests).items() if count > 1]:
            raise InputError(f"{path}: two tests are called '{repeated[0]}'")
    uses = Counter(test.name for tests in suites.values() for test in tests)
    named = [
        (replace(test, name=f"{path}/{test.name}") if uses[test.name] > 1 else test, f"{path}/{test.name}")
        for path, tests in suites.items()
        for test in tests
    ]
    return with_hidden(named, reading.options.hidden)


def with_hidden(named: Sequence[tuple[Test, str]], patterns: Sequence[str]) -> list[Test]:
    """A pattern may match a test's whole path or any end of it. One that matches nothing would hide nothing."""
    hidden: set[Test] = set()
    for pattern in patterns:
        matching = {test for test, path in named if fnmatchcase(path, pattern) or fnmatchcase(path, f"*/{pattern}")}
        if not matching:
            raise InputError(f"--hidden: '{pattern}' matches no test's name")
        hidden |= matching
    return [replace(test, is_hidden=True) if test in hidden else test for test, _ in named]
