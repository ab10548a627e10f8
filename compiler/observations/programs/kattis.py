"""A Kattis problem package, judged as its default validator does."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from cfc.errors import InputError
from cfc.files import read_source

from . import folders
from .comparisons.modes import Comparison
from .reading import Reading
from .tests import Test

_GROUPS = ("sample", "secret")
_TOLERANCES = {
    "float_absolute_tolerance": ("absolute",),
    "float_relative_tolerance": ("relative",),
    "float_tolerance": ("absolute", "relative"),
}


def recognises(path: Path, reading: Reading) -> bool:
    return any((path / "data" / group).is_dir() for group in _GROUPS)


def read(folder: Path, reading: Reading) -> list[Test]:
    problem = _settings(folder / "problem.yaml", reading)
    if problem.get("validation", "default") != "default" or any(folder.glob("output_validator*/*")):
        raise InputError(f"{folder} has a validator of its own, which cfc cannot run")
    tests = []
    for group in filter(Path.is_dir, (folder / "data" / name for name in _GROUPS)):
        for test in folders.read(group, reading._replace(notes=[])):
            name, flags = f"{group.name}/{test.name}", ""
            for parent in reversed(Path(name).parents):
                flags = _settings(folder / "data" / parent / "testdata.yaml", reading).get(
                    "output_validator_flags", flags
                )
            comparison = _comparison(f"{problem.get('validator_flags') or ''} {flags or ''}".split(), folder)
            tests.append(replace(test, name=name, exit=0, comparison=comparison))
    return tests


def _settings(path: Path, reading: Reading) -> dict[str, Any]:
    if not path.exists():
        return {}
    import yaml

    try:
        # Every value stays a string, and no tag makes an object.
        return dict(yaml.load(read_source(path, reading.limit).text, yaml.BaseLoader) or {})
    except (yaml.YAMLError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a YAML mapping: {' '.join(str(error).split())}") from None


def _comparison(flags: list[str], folder: Path) -> Comparison:
    fields: dict[str, Any] = {"mode": "tokens", "ignores_case": True}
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
