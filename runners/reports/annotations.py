"""What a merge request is told, whichever platform shows it."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cfc.report import Report
from cfc.runners import tuning

from .wording import described, headline, label, verdict


class Annotation(NamedTuple):
    rule: str
    is_major: bool
    message: str
    file: str
    line: int
    column: int = 1


def _annotations(report: Report) -> Iterator[Annotation]:
    for rank, suspect in enumerate(report.suspects[: tuning.ANNOTATED_SUSPECTS], 1):
        why = next((f" Why: {d.why}." for d in report.diagnoses if d.why and suspect in d.components), "")
        message = f"Suspect {rank} ({label(suspect)}): {headline(report)}.{why}"
        yield Annotation("suspect", rank == 1, message, suspect.file, suspect.line, suspect.column)
    if not report.suspects and report.status != "passing" and not (report.error and report.findings):
        yield Annotation(report.status, True, f"{headline(report)} {verdict(report)}".strip(), report.system, 1)
    for finding in report.findings:
        message = described(finding)
        yield Annotation(finding.kind, bool(report.error), message, finding.file or report.system, finding.line or 1)


def _relative(file: str) -> str:
    """Both platforms want paths from the root of the repository, where CI runs."""
    path = Path(os.path.abspath(file))
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()


def annotations(reports: Sequence[Report]) -> list[Annotation]:
    return [a._replace(file=_relative(a.file)) for report in reports for a in _annotations(report)]
