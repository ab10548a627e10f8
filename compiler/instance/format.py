"""A cfc instance: WCNF whose comments say what its variables mean. See `spec/instance.md`."""

import json
import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from cfc.errors import InputError
from cfc.files import read_lines, replacing
from cfc.report import Report, Suspect

from .wcnf import write_wcnf

VERSION = 2
_MAGIC = b"c cfc-instance "
_KEY_SUFFIX = ".cfc"


class Trace(NamedTuple):
    """A component in one test: the values that it gave, and for each execution that the formula allows,
    the literal that says it happens and the bits of what it then chooses."""

    test: str
    type: str
    actual: list[Any]
    executions: list[tuple[int, list[int]]]


@dataclass
class Entry:
    """One health variable. `stands_for` names the dominated gates that were left out for this one.

    If it is blamed, `rank` other suspects of the report stand before it.
    """

    variable: int
    weight: int
    suspect: Suspect
    reason: str | None = None
    stands_for: list[str] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    rank: int = 0


@dataclass
class Instance:
    """`report` is all that was known before solving. An optimum up to `certain_up_to` holds for any bounds.

    One above `optimal_up_to` is only the best among the cases that a time limit let in.
    """

    variables: int
    hard: Sequence[Sequence[int]]
    entries: list[Entry]
    report: Report
    certain_up_to: float = 0
    optimal_up_to: float = math.inf

    @property
    def soft(self) -> dict[int, int]:
        return {entry.variable: entry.weight for entry in self.entries}

    def comments(self) -> Iterator[str]:
        """JSON escapes everything but printable ASCII, so no text of the user's can end a comment."""
        size = {"variables": self.variables, "hard": len(self.hard), "soft": len(self.entries)}
        size["certain"] = int(min(self.certain_up_to, sum(self.soft.values())))
        size |= {"optimal": int(self.optimal_up_to)} if self.optimal_up_to < math.inf else {}
        records = [("size", size), ("report", self.report.to_json()), ("sources", self.report.sources)]
        records += [("health", asdict(entry, dict_factory=_without_empty)) for entry in self.entries]
        yield f"cfc-instance {VERSION}"
        checksum = 0
        for name, record in records:
            checksum = zlib.crc32((text := json.dumps(record)).encode(), checksum)
            yield f"cfc-{name} {text}"
        yield f"cfc-checksum {checksum}"

    def write(self, path: Path, dialect: str, *, is_bare: bool = False) -> None:
        """The comments of one that `is_bare` go in a file beside it."""
        write_wcnf(path, self.variables, self.hard, self.soft, dialect, () if is_bare else self.comments())
        if is_bare:
            with replacing(key_of(path)) as file:
                file.writelines(f"c {comment}\n".encode("ascii") for comment in self.comments())


def key_of(path: Path) -> Path:
    return path.with_name(path.name + _KEY_SUFFIX)


def _lines_of(path: Path) -> Iterator[bytes]:
    """With those of its key first, if it is bare."""
    lines = read_lines(path)
    first = next(lines, b"")
    is_bare = not first.startswith(_MAGIC) and key_of(path).is_file()
    return chain(read_lines(key_of(path)) if is_bare else (), [first], lines)


def _without_empty(items: list[tuple[str, Any]]) -> dict[str, Any]:
    return {name: value for name, value in items if value not in (None, [])}


def is_instance(path: Path) -> bool:
    try:
        return path.is_file() and path.suffix != _KEY_SUFFIX and next(_lines_of(path)).startswith(_MAGIC)
    except InputError:
        return False


def read_instance(path: Path) -> Instance:
    lines = _lines_of(path)
    if not (first := next(lines)).startswith(_MAGIC):
        cause = f"it does not start with '{_MAGIC.decode()}', and {key_of(path).name} is not beside it"
        raise InputError(f"{path} is not a cfc instance: {cause}")
    version = first.removeprefix(_MAGIC).strip().decode(errors="replace")
    if version not in map(str, range(1, VERSION + 1)):
        raise InputError(f"{path} has instance format {version[:20]}, but this cfc reads up to {VERSION}; upgrade cfc")
    comments: dict[bytes, list[Any]] = {b"cfc-size": [], b"cfc-report": [], b"cfc-sources": [], b"cfc-health": []}
    hard, soft, top, number = [], {}, b"h", 1
    checksum, stated = 0, None
    try:
        for number, line in enumerate(lines, 2):  # noqa: B007
            kind, *words = line.split(None, 2) if line.startswith(b"c") else line.split() or [b"c"]
            if kind == b"c":
                if words and words[0] in comments:
                    comments[words[0]].append(json.loads(words[1]))
                    checksum = zlib.crc32(words[1].strip(), checksum)
                elif words[:1] == [b"cfc-checksum"]:
                    stated = int(words[1])
            elif kind == b"p":
                top = words[3]
            elif words[-1] != b"0":
                raise ValueError
            elif kind == top:
                hard.append(tuple(map(int, words[:-1])))
            else:
                soft[int(words[0])] = int(kind)
        if checksum != stated:
            raise InputError(f"{path} is cut short or was edited: its comments do not match their checksum")
        (size,), (report,), (sources,), entries = comments.values()
        instance = Instance(int(size["variables"]), hard, list(map(_entry, entries)), Report.from_json(report))
        instance.report.sources, instance.certain_up_to = dict(sources), int(size.get("certain", 0))
        instance.optimal_up_to = float(size.get("optimal", math.inf))
        is_whole = (size["hard"], size["soft"]) == (len(hard), len(entries)) and soft == instance.soft
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path} is damaged at or before line {number}") from None
    if not is_whole:
        raise InputError(f"{path} is cut short or was edited: it does not have the clauses that its header counts")
    return instance


def _entry(fields: dict[str, Any]) -> Entry:
    traces = [Trace(*trace) for trace in fields.get("traces", ())]
    return Entry(**{**fields, "suspect": Suspect.from_json(fields["suspect"]), "traces": traces})
