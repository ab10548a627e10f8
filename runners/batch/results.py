"""The results file: one JSON line per system, safe to kill at any moment. See `spec/report.md`."""

import fcntl
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from cfc.errors import InputError
from cfc.files import write_text
from cfc.report import Report

VERSION = 1
_OPENING = b'{"batch": '


def read_rows(path: Path) -> dict[str, dict[str, Any]]:
    """The rows by system. A last line that a kill left unfinished is no row."""
    *lines, unfinished = path.read_bytes().split(b"\n")
    rows = {}
    for number, line in enumerate([*lines, unfinished], 1):
        try:
            row = json.loads(line) if line.strip() else None
            if row is not None and row["batch"] > VERSION:
                raise InputError(
                    f"{path} has batch format {row['batch']}, but this cfc reads up to {VERSION}; upgrade cfc"
                )
            if row is not None:
                rows[row["system"]] = row
        except (ValueError, KeyError, TypeError):
            if number <= len(lines) or not _OPENING.startswith(line[: len(_OPENING)]):
                raise InputError(f"{path}:{number} is not a result of cfc batch; choose another file with -o") from None
    return rows


def report_of(row: Mapping[str, Any]) -> Report:
    return Report.from_json({name: value for name, value in row.items() if name not in ("batch", "digest")})


class Results:
    """Opening it drops the rows whose system has a different digest now, which are about to be made again."""

    def __init__(self, path: Path, digests: Mapping[str, str]) -> None:
        self.path = path
        self._open()
        stored = read_rows(path)
        self.rows = {name: row for name, row in stored.items() if digests.get(name, row["digest"]) == row["digest"]}
        text = "".join(json.dumps(row) + "\n" for row in self.rows.values())
        if text.encode() != path.read_bytes():
            write_text(path, text)
            self.file.close()
            self._open()

    def _open(self) -> None:
        self.file = self.path.open("ab", buffering=0)
        try:
            fcntl.flock(self.file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another cfc batch is writing {self.path}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.file.close()

    def add(self, name: str, digest: str, report: Mapping[str, Any]) -> dict[str, Any]:
        row = {"batch": VERSION, "digest": digest, **report, "system": name}
        data = json.dumps(row).encode() + b"\n"
        try:
            while data:
                data = data[self.file.write(data) :]
            os.fsync(self.file.fileno())
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None
        return row
