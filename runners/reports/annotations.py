"""What a merge request is told, whichever platform shows it."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cfc.report import Report
from cfc.runners import tuning

from .wording import described, headline, label, sentence, verdict


class Annotation(NamedTuple):
    """`identity` stays the same when lines move. The region ends one column after its last character."""

    rule: str
    is_major: bool
    message: str
    file: str
    region: tuple[int, int, int, int]
    identity: str = ""


def _whole_line(report: Report, file: str, line: int | None) -> tuple[tuple[int, int, int, int], str]:
    line = line or 1
    text = "".join(report.sources.get(file, "").split("\n")[line - 1 : line])
    return (line, 1, line, max(len(text), 1) + 1), "".join(text.split())


def _annotations(report: Report) -> Iterator[Annotation]:
    for rank, suspect in enumerate(report.suspects[: tuning.ANNOTATED_SUSPECTS], 1):
        why = report.why if rank == 1 else next((d.why for d in report.diagnoses if suspect in d.components), None)
        message = f"Suspect {rank} ({label(suspect)}): {headline(report)}." + (f" {sentence(why)}" if why else "")
        region = (suspect.line, suspect.column, suspect.end_line, suspect.end_column) if suspect.line else (1, 1, 1, 2)
        identity = f"{suspect.function} {suspect.kind} {''.join(suspect.text.split())}"
        yield Annotation("suspect", rank == 1, message, suspect.file, region, identity)
    if not report.suspects and report.status != "passing" and not (report.error and report.findings):
        message = f"{headline(report)} {verdict(report)}".strip()
        yield Annotation(report.status, True, message, report.system, (1, 1, 1, 2))
    for finding in report.findings:
        file = finding.file or report.system
        place = _whole_line(report, file, finding.line)
        yield Annotation(finding.kind, bool(report.error), described(finding), file, *place)


def _relative(file: str) -> str:
    """Both platforms want paths from the root of the repository, where CI runs."""
    path = Path(os.path.abspath(file))
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()


def annotations(reports: Sequence[Report]) -> list[Annotation]:
    """Each identity becomes a fingerprint that no other has."""
    found: list[Annotation] = []
    seen: Counter[tuple[str, ...]] = Counter()
    for annotation in (each for report in reports for each in _annotations(report)):
        key = _relative(annotation.file), annotation.rule, annotation.identity
        seen[key] += 1
        fingerprint = hashlib.sha256(ascii((key, seen[key])).encode()).hexdigest()
        found.append(annotation._replace(file=key[0], identity=fingerprint))
    return found
