"""What a batch shows about a whole class."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from cfc.report import SCHEMA, Report
from cfc.source import printable

from .text import headline, label

_MOST_COMMON = 10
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
        **{name: dict(c.most_common(_MOST_COMMON)) for name, c in counters.items()},
    }


def hint(report: Report) -> str:
    if report.suspects:
        suspect = report.suspects[0]
        return f"line {suspect.line}, {label(suspect)}: {' '.join(suspect.text.split())[:60]}"
    return headline(report).partition("\n")[0]


def render_batch(reports: Sequence[Report], format: str) -> str:
    summary = summarise(reports)
    if format == "json":
        return json.dumps(summary, indent=2) + "\n"
    if format == "html":
        from .html import page

        return page("batch", summary=summary, headings=HEADINGS, reports=reports, hint=hint)
    if format != "text":
        from .annotations import annotations

        return annotations(reports, format)
    lines = [f"{report.system}: {report.status}: {hint(report)}" for report in reports]
    lines += [
        "",
        f"{len(reports)} systems: " + ", ".join(f"{count} {status}" for status, count in summary["statuses"].items()),
    ]
    for name, heading in HEADINGS.items():
        if summary[name]:
            lines += ["", heading, *(f"{count:6}  {what}" for what, count in summary[name].items())]
    return "".join(printable(line) + "\n" for line in lines)
