"""A page for each student, with nothing of the others on it."""

import hashlib
import os
import re
from dataclasses import replace
from pathlib import Path

from cfc.errors import InputError
from cfc.files import write_text
from cfc.includes import normal
from cfc.runners.reports.formats import render
from cfc.source import as_saved, as_typed

from .jobs import Job
from .results import Row, report_of


class Pages:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None

    def path_of(self, job: Job) -> Path:
        """It depends on nothing but whose work it is and where that lies, so a link that was sent out stays theirs."""
        submission, home = job.submission, self.folder.resolve()
        place = Path(os.path.abspath(submission.entry.path))
        owner = normal(os.path.relpath(place, home) if place.drive == home.drive else place)
        # Lines of a manifest may differ only in their tests.
        owner += job.name * all(job.name != each.path for each in (submission.entry, *submission.sources))
        stem = re.sub(r"\W+", "-", as_typed(submission.student.name)).strip("-")[:50] or "page"
        return self.folder / f"{stem}-{hashlib.sha256(as_saved(owner)).hexdigest()[:10]}.html"

    def write(self, job: Job, row: Row) -> Path:
        report = replace(report_of(row), sources=job.texts(row.get("listed", ())))
        write_text(path := self.path_of(job), render(report, "html"))
        return path
