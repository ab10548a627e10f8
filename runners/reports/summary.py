"""What a batch shows about a whole class."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from cfc.report import SCHEMA, Report
from cfc.runners import tuning

from .wording import headline, label

HEADINGS = {
    "faults": "Most common faults",
    "statements": "Most common first suspects",
    "findings": "Most common findings",
    "tests": "Most often failed tests",
}


def summarise(reports: Sequence[Report]) -> dict[str, Any]:
    """Each figure is a number of systems."""
    first = [report.suspects[0] for report in reports if report.suspects]
    counters = {
        "statuses": Counter(report.status for report in reports),
        "faults": Counter(map(label, first)),
        "statements": Counter(" ".join(suspect.text.split())[:80] for suspect in first),
        "findings": Counter(
            kind for report in reports for kind in sorted({finding.kind for finding in report.findings})
        ),
        "tests": Counter(test for report in reports for test in report.failing),
    }
    return {
        "schema": SCHEMA,
        "systems": len(reports),
        **{name: dict(c.most_common(tuning.MOST_COMMON)) for name, c in counters.items()},
    }


def hint(report: Report) -> str:
    if report.suspects:
        suspect = report.suspects[0]
        return f"line {suspect.line}, {label(suspect)}: {' '.join(suspect.text.split())[:60]}"
    return headline(report).partition("\n")[0]
