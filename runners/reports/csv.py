"""A gradebook: one row for each system."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from cfc.report import Report
from cfc.source import printable

from .formats import Style
from .summary import hint


def _text(value: str) -> str:
    """A spreadsheet takes a cell that starts with one of these signs for a formula."""
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)


def render_batch(reports: Sequence[Report], pages: Mapping[str, Path]) -> str:
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["system", "status", "passed", "tests", "line", "hint"])
    for report in reports:
        passed = report.tests - len(report.failing) - len(report.undecided)
        line = report.suspects[0].line if report.suspects else 0
        writer.writerow([_text(report.system), report.status, passed, report.tests, line or "", _text(hint(report))])
    return table.getvalue()


def render(report: Report, style: Style) -> str:
    return render_batch([report], {})
