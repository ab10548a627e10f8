"""One student's work: which files are the program, and which others it may include."""

import posixpath
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from cfc import tuning
from cfc.archives import is_clutter
from cfc.errors import InputError
from cfc.files import decode
from cfc.kinds import SUFFIXES
from cfc.source import listed

from .entries import Entry, unzipped
from .platforms import Student

_MAIN = re.compile(r"(?s)/\*.*?(?:\*/|\Z)|//[^\n]*|\b(main)\s*\(")
_INCLUDED_SOURCE = re.compile(r'(?m)^\s*#\s*include\s*"(?:[^"\n]*/)?([^"\n]+\.c)"')


@dataclass(eq=False)
class Submission:
    """`entry` is what was handed in. `sources` has the file with `main` first, and is empty if there is an `error`.

    It can read its own `files` and the course's `headers`, and nothing else.
    """

    student: Student
    entry: Entry
    sources: list[Entry] = field(default_factory=list)
    files: list[Entry] = field(default_factory=list)
    headers: list[Entry] = field(default_factory=list)
    error: str | None = None


class Reader:
    """The `excluded` files and folders are the teacher's, wherever they lie."""

    def __init__(self, limit: int, excluded: Collection[Path]) -> None:
        self.limit = limit
        self.excluded = {path.resolve() for path in excluded}
        self.left_out: dict[str, str] = {}
        self._outline = cache(self._read_outline)

    def is_excluded(self, entry: Entry) -> bool:
        return entry.real in self.excluded and not entry.problem

    def own_files(self, folder: Entry) -> list[Entry]:
        return list(folder.files(lambda entry: is_clutter(entry.name) or self.is_excluded(entry)))

    def sources_in(self, folder: Entry, files: Sequence[Entry]) -> list[Entry]:
        """Less the student's own tests, and what another source includes."""
        sources = [file for file in files if file.suffix in SUFFIXES]
        inner = (file for file in sources if not re.search(r"(?i)/tests?/", file.path.removeprefix(folder.path)))
        sources = list(inner) or sources
        included = {name for source in sources for name in self._outline(source)[1] if name != source.name}
        return [source for source in sources if source.name not in included] or sources

    def has_main(self, file: Entry) -> bool:
        """A netlist is a whole system too."""
        return file.suffix in SUFFIXES and (not SUFFIXES[file.suffix].has_main or self._outline(file)[0])

    def _read_outline(self, file: Entry) -> tuple[bool, list[str]]:
        with suppress(InputError):
            if file.suffix == ".c":
                text = decode(file.path, file.read(self.limit))
                return any(_MAIN.findall(text)), _INCLUDED_SOURCE.findall(text)
        return False, []

    def submission(self, student: Student, entry: Entry) -> Submission:
        try:
            files = self._opened(entry, list(tuning.LARGEST_SUBMISSION), 1)
            sources = self.sources_in(entry, files)
            if not sources:
                raise InputError(entry.problem or _without_source(entry.path, files))
            mains = list(filter(self.has_main, sources))
            if len(mains) > 1:
                names = ", ".join(main.path.removeprefix(f"{entry.path}/") for main in mains)
                raise InputError(f"{entry.path} holds several programs ({names}); hand in one")
        except InputError as error:
            return Submission(student, entry, error=str(error))
        for file in files:
            if file.suffix in SUFFIXES and file not in sources:
                self.left_out[file.path] = "it is a student's own test, or another file includes it"
        return Submission(student, entry, mains + [source for source in sources if source not in mains], files)

    def _opened(self, entry: Entry, limits: list[int], depth: int) -> list[Entry]:
        """The files of a submission. Its archives count if no source lies beside them."""
        files = self.own_files(entry)
        for file in files if entry.real and entry.children else ():
            if entry.real and file.real and file.real.is_relative_to(entry.real) and file.real.is_file():
                file.problem = ""
        archives = [file for file in files if file.suffix == ".zip"]
        if any(file.suffix in SUFFIXES for file in files):
            self.left_out |= {archive.path: "the sources beside it are taken instead" for archive in archives}
            return files
        if archives and depth >= tuning.MOST_NESTED_ARCHIVES:
            raise InputError(f"{entry.path} is more than {tuning.MOST_NESTED_ARCHIVES} zip files deep")
        inner = (file for archive in archives for file in self._opened(unzipped(archive, limits), limits, depth + 1))
        return [*(file for file in files if file not in archives), *inner]


def stem(entry: Entry) -> str:
    return entry.name if entry.children is not None else posixpath.splitext(entry.name)[0]


def _without_source(path: str, files: list[Entry]) -> str:
    if not files:
        return f"{path} is empty"
    names = [file.name for file in files]
    if renamed := next((name for name in names if ".c." in name.lower()), None):
        return f"{renamed} is not a .c file; rename it so that it ends in .c"
    if other := next((name for name in names if name.lower().endswith((".cpp", ".cc", ".cxx"))), None):
        return f"{other} is C++, and cfc reads C; if it is C, rename it so that it ends in .c"
    return f"{path} holds no .c file, only {listed(names)}"
