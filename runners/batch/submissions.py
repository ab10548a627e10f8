"""Finding the submissions in a class's folder or download: exactly one for each student, readable or not."""

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from cfc import tuning
from cfc.archives import is_clutter, unpack
from cfc.errors import InputError
from cfc.files import read_bytes, read_source
from cfc.kinds import SUFFIXES
from cfc.source import listed

_MAIN = re.compile(r"(?s)/\*.*?(?:\*/|\Z)|//[^\n]*|\b(main)\s*\(")
_MOODLE = re.compile(r"(.+_\d+_assignsubmission_(?:file|onlinetext))_?(.*)")
_CANVAS = re.compile(r"([^_]+(?:_(?i:late))?_\d+)_\d+_(.+)")
# What a teacher keeps beside the submissions.
_OWN_SUFFIXES = {".h", ".md", ".csv", ".test", ".json", ".jsonl", ".cases", ".html", ".in", ".out", ".tests"}


@dataclass
class Submission:
    """`system` has the file with `main` first. With an `error`, it is only the name of what was handed in."""

    system: list[Path]
    include_dirs: list[Path] = field(default_factory=list)
    error: str | None = None


class Finder:
    """What has to be unpacked or renamed is laid out under `scratch`. `shown` gives the name of each such folder."""

    def __init__(self, scratch: Path, limit: int, excluded: Collection[Path]) -> None:
        self.scratch = scratch
        self.limit = limit
        self.excluded = {path.resolve() for path in excluded}
        self.shown: dict[Path, str] = {}
        self._depths: dict[Path, int] = {}
        self._mains: dict[Path, bool] = {}

    def in_class(self, root: Path) -> Iterator[Submission]:
        if not root.is_dir():
            root = self._unpacked(root, tuning.LARGEST_ARCHIVE)
            while len(entries := self._entries(root)) == 1 and self._holds_several(entries[0]):
                root = entries[0]
        yield from self._in_group(root, is_root=True)

    def of_student(self, path: Path, confined_to: Path, *, is_one: bool = False) -> Iterator[Submission]:
        """Unless it `is_one` student's, a folder with several programs is a group of students."""
        try:
            self._confine(path, confined_to)
            if path.is_dir() and not is_one and self._holds_several(path):
                yield from self._in_group(path)
            elif path.suffix.lower() in SUFFIXES and not path.is_dir():
                yield Submission([path])
            else:
                yield self._project(path)
        except InputError as error:
            yield Submission([path], error=str(error))

    def _in_group(self, folder: Path, *, is_root: bool = False) -> Iterator[Submission]:
        entries = self._entries(folder)
        students = defaultdict(list)
        for entry in entries:
            if entry.is_file() and (match := _MOODLE.fullmatch(entry.name) or _CANVAS.fullmatch(entry.name)):
                students[match[1]].append((entry, match[2] or entry.name))
        for student, files in students.items():
            try:
                yield self._project(self._gathered(folder / student, files))
            except InputError as error:
                yield Submission([folder / student], error=str(error))
        gathered = {entry for files in students.values() for entry, _ in files}
        entries = [entry for entry in entries if entry not in gathered]
        sources = [entry for entry in entries if entry.suffix.lower() == ".c" and entry.is_file()]
        has_links = any(map(Path.is_symlink, sources))
        if not is_root and not has_links and len(sources) > 1 and sum(map(self._has_main, sources)) == 1:
            yield self._program(sources, [], folder)
            entries = [entry for entry in entries if entry not in sources]
        folders = [entry for entry in entries if entry.is_dir() and not entry.is_symlink()]
        are_students = 2 * sum(map(self._holds_several, folders)) < len(folders)
        for entry in entries:
            if not self.is_the_teachers(entry):
                yield from self.of_student(entry, folder, is_one=are_students or bool(_MOODLE.fullmatch(entry.name)))

    def is_the_teachers(self, path: Path) -> bool:
        is_own = path.suffix.lower() in _OWN_SUFFIXES or path.name == "tests" or path.stem.upper() == "README"
        return is_own or (not path.is_symlink() and path.resolve() in self.excluded)

    def _project(self, path: Path) -> Submission:
        files = self._opened(path)
        sources = [file for file in files if file.suffix.lower() in SUFFIXES]
        if not sources:
            raise InputError(_without_source(path, files))
        return self._program(sources, [file for file in files if file.suffix.lower() == ".h"], path)

    def _program(self, sources: list[Path], headers: list[Path], path: Path) -> Submission:
        mains = list(filter(self._has_main, sources))
        if len(mains) > 1:
            names = ", ".join(str(main.relative_to(path) if main.is_relative_to(path) else main.name) for main in mains)
            raise InputError(f"{path} holds several programs ({names}); hand in one")
        system = mains + [source for source in sources if source not in mains]
        folders = dict.fromkeys(header.parent for header in headers)
        is_flat = all(file.parent == system[0].parent for file in (*sources, *headers))
        return Submission(system, [] if is_flat else list(folders))

    def _opened(self, path: Path) -> list[Path]:
        """The files of a submission. Its archives count if no source lies beside them."""
        files = self._files(path) if path.is_dir() else [path]
        for file in files if path.is_dir() else ():
            if file.suffix.lower() in (*SUFFIXES, ".h", ".zip"):
                self._confine(file, path)
        if any(file.suffix.lower() in SUFFIXES for file in files):
            return files
        return [
            inner
            for file in files
            for inner in (
                self._opened(self._unpacked(file, tuning.LARGEST_SUBMISSION))
                if file.suffix.lower() == ".zip"
                else [file]
            )
        ]

    def _holds_several(self, folder: Path) -> bool:
        if not folder.is_dir():
            return False
        names = (_MOODLE.fullmatch(entry.name) or _CANVAS.fullmatch(entry.name) for entry in self._entries(folder))
        files = self._files(folder)
        programs = sum(map(self._has_main, files)) or sum(file.suffix.lower() == ".zip" for file in files)
        return programs > 1 or any(names)

    def _has_main(self, path: Path) -> bool:
        """A netlist is a whole system too."""
        if path not in self._mains:
            kind = SUFFIXES.get(path.suffix.lower())
            self._mains[path] = kind is not None and not kind.has_main
            if kind and kind.has_main:
                with suppress(InputError):
                    self._mains[path] = any(_MAIN.findall(read_source(path, self.limit).text))
        return self._mains[path]

    def _entries(self, folder: Path) -> list[Path]:
        try:
            entries = sorted(entry for entry in folder.iterdir() if not is_clutter(entry.name))
        except OSError as error:
            raise InputError(f"cannot read {folder}: {error.strerror}") from None
        return [entry for entry in entries if entry.is_symlink() or entry.resolve() not in self.excluded]

    def _files(self, folder: Path, depth: int = 0) -> list[Path]:
        if depth > tuning.MOST_NESTED_FOLDERS:
            return []
        files = []
        for entry in self._entries(folder):
            files += self._files(entry, depth + 1) if entry.is_dir() and not entry.is_symlink() else [entry]
        return files

    def _confine(self, path: Path, folder: Path) -> None:
        if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder)):
            raise InputError(f"{path} is a link that leads out of {folder}, and is not followed")

    def _new_folder(self, name: Path) -> Path:
        folder = self.scratch / f"{len(self.shown):08}"
        outer = self.staged_root(name)
        self.shown[folder] = str(name).replace(str(outer), self.shown[outer]) if outer else str(name)
        self._depths[folder] = self._depths[outer] if outer else 0
        return folder

    def staged_root(self, path: Path) -> Path | None:
        return self.scratch / path.relative_to(self.scratch).parts[0] if path.is_relative_to(self.scratch) else None

    def _unpacked(self, archive: Path, limits: tuple[int, int]) -> Path:
        folder = self._new_folder(archive)
        self._depths[folder] += 1
        if self._depths[folder] > tuning.MOST_NESTED_ARCHIVES:
            raise InputError(f"{self.shown[folder]} is more than {tuning.MOST_NESTED_ARCHIVES} zip files deep")
        unpack(archive, folder, *limits)
        return folder

    def _gathered(self, name: Path, files: list[tuple[Path, str]]) -> Path:
        """A student's files of a flat download under their own names. Canvas numbers a file that is sent again."""
        folder = self._new_folder(name)
        folder.mkdir()
        for path, own in files:
            self._confine(path, path.parent)
            (folder / own).write_bytes(read_bytes(path, max(self.limit, tuning.LARGEST_SUBMISSION[0])))
        for _, own in files:
            first = folder / re.sub(r"-\d+(?=\.h$)", "", own)
            if not first.exists():
                first.write_bytes((folder / own).read_bytes())
        return folder


def _without_source(path: Path, files: list[Path]) -> str:
    if not files:
        return f"{path} is empty"
    names = [file.name for file in files]
    if renamed := next((name for name in names if ".c." in name.lower()), None):
        return f"{renamed} is not a .c file; rename it so that it ends in .c"
    if other := next((name for name in names if name.lower().endswith((".cpp", ".cc", ".cxx"))), None):
        return f"{other} is C++, and cfc reads C; if it is C, rename it so that it ends in .c"
    return f"{path} holds no .c file, only {listed(names)}"
