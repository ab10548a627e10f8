"""Which systems a batch holds, and which files each of them depends on."""

import glob
import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from cfc.errors import InputError
from cfc.files import read_bytes, read_source
from cfc.kinds import SUFFIXES, kind_of
from cfc.options import Options
from cfc.runners.settings import Settings

from .submissions import Finder, Submission

_INCLUDE = re.compile(r'#\s*include\s*["<]([^">\n\0]+)')


@dataclass
class Job:
    """`shown` gives the names that reports use for scratch folders. A job with an `error` is not run."""

    system: list[Path]
    tests: list[Path]
    reference: Path | None
    options: Options
    settings: Settings
    shown: dict[str, str] = field(default_factory=dict)
    error: str | None = None

    @property
    def name(self) -> str:
        return self.named(str(self.system[0]))

    def named(self, text: str) -> str:
        for folder, name in self.shown.items():
            text = text.replace(folder, name)
        return text

    def with_names(self, value: Any) -> Any:
        """A report as JSON, as the user should see it."""
        if isinstance(value, dict):
            return {self.named(key): self.with_names(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return list(map(self.with_names, value))
        return self.named(value) if isinstance(value, str) else value

    def to_json(self) -> dict[str, Any]:
        paths = {"system": list(map(str, self.system)), "tests": list(map(str, self.tests))}
        reference = self.reference and str(self.reference)
        return {**paths, "reference": reference, "options": asdict(self.options), "settings": asdict(self.settings)}

    def sources(self) -> dict[str, str]:
        found = {}
        for path in () if self.error else self._with_headers(self.system):
            with suppress(InputError):
                found[self.named(str(path))] = read_source(path, self.options.max_file_size).text
        return found

    @property
    def files(self) -> list[Path]:
        """Everything that the diagnosis can read."""
        if self.error:
            return []
        tests = self.tests or list(filter(Path.exists, kind_of(self.system[0]).default_tests(self.system[0])))[:1]
        found = [file for path in tests for file in (sorted(path.rglob("*")) if path.is_dir() else [path])]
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
        hashes |= {"error": self.error} if self.error else {}
        # Only what differs from the defaults counts, so that a release with a new option can resume this one's work.
        chosen = [
            {name: value for name, value in asdict(given).items() if value != getattr(type(given)(), name)}
            for given in (self.options, self.settings)
        ]
        return hashlib.sha256(json.dumps(self.with_names([hashes, chosen]), sort_keys=True).encode()).hexdigest()[:32]


def find_jobs(given: Sequence[str], common: Job, finder: Finder) -> list[Job]:
    """`common` has all but the system."""
    for path in (*common.tests, common.reference):
        if path and not path.exists():
            raise InputError(f"{path} does not exist")
    jobs: dict[str, Job] = {}
    for item in given:
        paths = [Path(item)] if Path(item).exists() else list(map(Path, sorted(glob.glob(item, recursive=True))))
        entries = [entry for path in paths for entry in _entries(path, common, finder, is_named=path == Path(item))]
        if not entries:
            raise InputError(f"{item} names no .c or .bench file")
        for job in entries:
            jobs.setdefault(job.name, job)
    return list(jobs.values())


def _entries(path: Path, common: Job, finder: Finder, *, is_named: bool) -> Iterator[Job]:
    suffix = path.suffix.lower()
    found: Iterable[Submission]
    if is_named and (path.is_dir() or suffix == ".zip"):
        found = finder.in_class(path)
    elif not is_named or suffix in SUFFIXES:
        found = () if finder.is_the_teachers(path) else finder.of_student(path, path.parent)
    else:
        for system, own in _manifest(path, common.options):
            tests = [own["tests"]] if "tests" in own else common.tests
            yield replace(common, system=system, tests=tests, reference=own.get("reference", common.reference))
        return
    for submission in found:
        folders = (*common.options.include_dirs, *map(str, submission.include_dirs))
        roots = {finder.staged_root(part) for part in (*submission.system, *submission.include_dirs)}
        roots |= {root for root in finder.shown if str(root) in submission.error} if submission.error else set()
        yield replace(
            common,
            system=submission.system,
            options=replace(common.options, include_dirs=folders),
            shown={str(root): finder.shown[root] for root in roots if root},
            error=submission.error,
        )


def _manifest(path: Path, options: Options) -> Iterator[tuple[list[Path], dict[str, Path]]]:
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
