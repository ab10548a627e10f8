"""A Kattis problem package, judged as its default validator does."""

import re
from pathlib import Path
from typing import Any

from cfc.archives import is_clutter
from cfc.errors import InputError
from cfc.source import as_saved

from . import folders
from .comparisons.modes import Comparison
from .reading import Reading
from .tests import Test

_GROUPS = ("sample", "secret")
_GROUP_FILES = ("testdata.yaml", "test_group.yaml")
_DIALOGUES = "interactive|multi-pass|submit-answer"
_TOLERANCES = {
    "float_absolute_tolerance": ("absolute",),
    "float_relative_tolerance": ("relative",),
    "float_tolerance": ("absolute", "relative"),
}


def recognises(path: Path, reading: Reading) -> bool:
    return any((path / "data" / group).is_dir() for group in _GROUPS)


def read(folder: Path, reading: Reading) -> list[Test]:
    """The data under `secret` are hidden, as they are from contestants."""
    problem = _settings(folder / "problem.yaml", reading)
    is_plain = problem.get("validation", "default") == "default" and not re.search(_DIALOGUES, str(problem.get("type")))
    if not is_plain or any(folder.glob("output_validator*/*")):
        raise InputError(f"{folder} has a validator of its own, which cfc cannot run")
    tests, data = [], folder / "data"
    for path in (path for group in _GROUPS for path in sorted((data / group).rglob("*.in"), key=_order)):
        name = path.relative_to(data).with_suffix("")
        if any(is_clutter(part) or part.endswith(".files") for part in name.parts):
            continue
        own: dict[str, Any] = {}
        for place in (data / parent / file for parent in reversed(name.parents) for file in _GROUP_FILES):
            own |= _settings(place, reading)
        own |= _settings(path.with_suffix(".yaml"), reading)
        flags = _words(problem.get("validator_flags")) + _words(own.get("output_validator_flags"))
        answer = path.with_suffix(".ans")
        tests.append(
            Test(
                name.as_posix(),
                tuple(map(as_saved, _words(own.get("args")))),
                reading.content(path),
                reading.content(answer) if answer.exists() or reading.needs_outputs else None,
                0,
                _comparison(flags + _words(own.get("output_validator_args")), folder),
                files=folders.files_in(path.with_suffix(".files"), reading),
                is_hidden=name.parts[0] == "secret",
            )
        )
    return tests


def _order(path: Path) -> list[str]:
    return folders.natural_order(path.as_posix())


def _settings(path: Path, reading: Reading) -> dict[str, Any]:
    return reading.settings(path) if path.exists() else {}


def _words(value: Any) -> list[str]:
    """The current format has lists, where the older one has strings."""
    return list(map(str, value)) if isinstance(value, list) else str(value or "").split()


def _comparison(flags: list[str], folder: Path) -> Comparison:
    fields: dict[str, Any] = {"mode": "tokens", "ignores_case": True, "numbers_stand_alone": True}
    words = iter(flags)
    for flag in words:
        if flag == "case_sensitive":
            fields["ignores_case"] = False
        elif flag == "space_change_sensitive":
            fields["mode"] = "exact"
        else:
            try:
                names, amount = _TOLERANCES[flag], float(next(words))
            except (KeyError, ValueError, StopIteration):
                amount = -1
            if not 0 <= amount < 1e300:
                raise InputError(f"{folder}: the validator flag '{flag}' is unknown, or lacks its number")
            fields |= dict.fromkeys(names, amount)
    return Comparison(**fields)
