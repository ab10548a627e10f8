"""A page for each student, with nothing of the others on it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from os.path import commonpath
from pathlib import Path

from cfc.errors import InputError
from cfc.files import write_text
from cfc.report import Report
from cfc.runners.reports.formats import render

from .jobs import Job


class Pages:
    def __init__(self, folder: Path, jobs: Sequence[Job]) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
        shared = commonpath([Path(job.name).absolute().parent for job in jobs])
        self.paths: dict[str, Path] = {}
        taken: set[str] = set()
        for name in sorted(job.name for job in jobs):
            stem = re.sub(r"\W+", "-", str(Path(name).absolute().relative_to(shared))).strip("-")[:60] or "page"
            while stem.casefold() in taken:
                stem += "_"
            taken.add(stem.casefold())
            self.paths[name] = folder / f"{stem}.html"

    def write(self, job: Job, report: Report) -> None:
        sources = job.sources() if job.settings.reveal != "function" else {}
        write_text(self.paths[job.name], render(replace(report, sources=sources), "html"))
