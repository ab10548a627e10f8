"""Which systems a batch holds, and which files each of them depends on."""

import glob
import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from cfc.errors import InputError
from cfc.files import read_bytes, read_source
from cfc.kinds import SUFFIXES, kind_of
from cfc.options import Options
from cfc.runners.settings import Settings

_MAIN = re.compile(r"\bmain\s*\(")
_INCLUDE = re.compile(r'#\s*include\s*["<]([^">\n\0]+)')


@dataclass
class Job:
    system: list[Path]
    tests: Path | None
    reference: Path | None
    options: Options
    settings: Settings

    @property
    def name(self) -> str:
        return str(self.system[0])

    def to_json(self) -> dict[str, Any]:
        paths = {"system": list(map(str, self.system)), "tests": self.tests and str(self.tests)}
        paths["reference"] = self.reference and str(self.reference)
        return {**paths, "options": asdict(self.options), "settings": asdict(self.settings)}

    @cached_property
    def files(self) -> list[Path]:
        """Everything that the diagnosis can read."""
        tests = self.tests or next(filter(Path.exists, kind_of(self.system[0]).default_tests(self.system[0])), None)
        found = [] if tests is None else sorted([*tests.glob("*"), *tests.glob("*/*")]) if tests.is_dir() else [tests]
        for sources in (self.system, [self.reference] if self.reference else []):
            found += self._with_headers(sources)
        return [path for path in dict.fromkeys(found) if path.is_file()]

    def _with_headers(self, sources: list[Path]) -> list[Path]:
        folders = list(map(Path, self.options.include_dirs))
        allowed = [folder.resolve() for folder in (*folders, *(source.parent for source in sources))]
        found, seen = list(sources), {source.resolve() for source in sources}
        for path in found:
            with suppress(InputError, OSError, RuntimeError):
                for name in _INCLUDE.findall(read_source(path, self.options.max_file_size).text):
                    for header in (folder / name for folder in (path.parent, *folders)):
                        real = header.resolve()
                        if real not in seen and any(map(real.is_relative_to, allowed)) and real.is_file():
                            seen.add(real)
                            found.append(header)
        return found

    def contents(self) -> dict[str, bytes]:
        """A file that cannot be read is left out; the job's own report then says why."""
        contents = {}
        for path in self.files:
            with suppress(InputError):
                contents[str(path)] = read_bytes(path, self.options.max_file_size)
        return contents

    @cached_property
    def digest(self) -> str:
        """Changes when the result could: a stored row with the same digest need not be made again."""
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in self.contents().items()}
        # Only what differs from the defaults counts, so that a release with a new option can resume this one's work.
        chosen = [
            {name: value for name, value in asdict(given).items() if value != getattr(type(given)(), name)}
            for given in (self.options, self.settings)
        ]
        return hashlib.sha256(json.dumps([hashes, chosen], sort_keys=True).encode()).hexdigest()[:32]


def find_jobs(
    given: Sequence[str], tests: Path | None, reference: Path | None, options: Options, settings: Settings
) -> list[Job]:
    for path in (tests, reference):
        if path and not path.exists():
            raise InputError(f"{path} does not exist")
    jobs: dict[str, Job] = {}
    for item in given:
        paths = [Path(item)] if Path(item).exists() else list(map(Path, sorted(glob.glob(item, recursive=True))))
        entries = [entry for path in paths for entry in _entries(path, options, is_named=path == Path(item))]
        if not entries:
            raise InputError(f"{item} names no .c or .bench file")
        for system, own in entries:
            job = Job(system, own.get("tests", tests), own.get("reference", reference), options, settings)
            if not (reference and system[0].resolve() == reference.resolve()):
                jobs.setdefault(job.name, job)
    return list(jobs.values())


_Entry = tuple[list[Path], dict[str, Path]]


def _entries(path: Path, options: Options, *, is_named: bool) -> Iterator[_Entry]:
    if path.is_dir():
        yield from ((system, {}) for system in _systems_in(path, options, groups_top=not is_named))
    elif path.suffix.lower() in SUFFIXES:
        yield [path], {}
    elif is_named:
        yield from _manifest(path, options)


def _systems_in(root: Path, options: Options, *, groups_top: bool) -> Iterator[list[Path]]:
    """Each file is a system, except that a subfolder's C files are one program if just one has `main`."""

    def has_main(path: Path) -> bool:
        with suppress(InputError):
            return bool(_MAIN.search(read_source(path, options.max_file_size).text))
        return False

    folders = defaultdict(list)
    for path in sorted(root.rglob("*")):
        is_hidden = any(part.startswith(".") or part == "__MACOSX" for part in path.relative_to(root).parts)
        if path.suffix.lower() in SUFFIXES and not path.is_dir() and not is_hidden:
            folders[path.parent, path.suffix.lower()].append(path)
    for (folder, suffix), paths in folders.items():
        may_group = SUFFIXES[suffix].takes_several_files and len(paths) > 1 and (groups_top or folder != root)
        mains = list(filter(has_main, paths)) if may_group else []
        yield from (
            [mains + [path for path in paths if path not in mains]] if len(mains) == 1 else ([path] for path in paths)
        )


def _manifest(path: Path, options: Options) -> Iterator[_Entry]:
    """A line is a path, or a JSON object. Paths are relative to the manifest."""
    source = read_source(path, options.max_file_size)
    for number, line in enumerate(map(str.strip, source.lines), 1):
        if not line or line.startswith("#"):
            continue
        try:
            fields = json.loads(line) if line.startswith("{") else {"system": line}
            system = fields.pop("system")
            paths = [path.parent / name for name in ([system] if isinstance(system, str) else system)]
            own = {name: path.parent / fields.pop(name) for name in ("tests", "reference") if name in fields}
            is_valid = (
                paths and not fields and paths[0].suffix.lower() in SUFFIXES and "\0" not in str([*map(str, paths)])
            )
        except (ValueError, KeyError, TypeError, RecursionError):
            is_valid = False
        if not is_valid:
            form = '{"system": PATH, "tests": PATH, "reference": PATH}'
            raise InputError(
                f"a manifest's line is the path of a .c or .bench file, or {form}", source.line_span(number)
            )
        yield paths, own
