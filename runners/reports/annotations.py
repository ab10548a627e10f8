"""Hints for a merge request: SARIF 2.1.0, and GitLab's Code Quality format."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from cfc.report import Report
from cfc.version import VERSION

from .text import headline, label, verdict

_SUSPECTS_SHOWN = 3


class _Annotation(NamedTuple):
    rule: str
    is_major: bool
    message: str
    file: str
    line: int
    column: int = 1


def _annotations(report: Report) -> Iterator[_Annotation]:
    for rank, suspect in enumerate(report.suspects[:_SUSPECTS_SHOWN], 1):
        why = next((f" Why: {d.why}." for d in report.diagnoses if d.why and suspect in d.components), "")
        message = f"Suspect {rank} ({label(suspect)}): {headline(report)}.{why}"
        yield _Annotation("suspect", rank == 1, message, suspect.file, suspect.line, suspect.column)
    if not report.suspects and report.status != "passing":
        yield _Annotation(report.status, True, f"{headline(report)} {verdict(report)}".strip(), report.system, 1)
    for finding in report.findings:
        message = finding.message + (f" (test {finding.test})" if finding.test else "")
        yield _Annotation(finding.kind, False, message, finding.file or report.system, finding.line or 1)


def _relative(file: str) -> str:
    """Both platforms want paths from the root of the repository, where CI runs."""
    path = Path(os.path.abspath(file))
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()


def annotations(reports: Sequence[Report], format: str) -> str:
    found = [a._replace(file=_relative(a.file)) for report in reports for a in _annotations(report)]
    return json.dumps(_sarif(found) if format == "sarif" else list(map(_code_quality, found)), indent=2) + "\n"


def _sarif(found: list[_Annotation]) -> dict[str, Any]:
    results = [
        {
            "ruleId": a.rule,
            "level": "error" if a.is_major else "warning",
            "message": {
                "text": a.message.replace("{", "{{").replace("}", "}}").replace("[", "\\[").replace("]", "\\]")
            },
            "locations": [
                {
                    "physicalLocation": {
                        "artifactLocation": {"uri": quote(a.file, errors="replace")},
                        "region": {"startLine": a.line, "startColumn": a.column},
                    }
                }
            ],
        }
        for a in found
    ]
    driver = {"name": "cfc", "version": VERSION, "rules": [{"id": rule} for rule in sorted({a.rule for a in found})]}
    return {
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}],
    }


def _code_quality(annotation: _Annotation) -> dict[str, Any]:
    return {
        "description": annotation.message,
        "check_name": f"cfc/{annotation.rule}",
        "fingerprint": hashlib.sha256(ascii(annotation).encode()).hexdigest(),
        "severity": "major" if annotation.is_major else "minor",
        "location": {"path": annotation.file, "lines": {"begin": annotation.line}},
    }
