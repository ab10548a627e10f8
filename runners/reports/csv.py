"""A gradebook: one row for each system."""

import csv
import io

from cfc.report import Report
from cfc.source import printable

from .formats import Class, Member, Style
from .summary import hint


def as_text(value: str) -> str:
    """A spreadsheet takes a cell that starts with one of these signs for a formula."""
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)


def render_batch(whole: Class) -> str:
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["system", "status", "passed", "tests", "line", "hint", "with_findings", "student"])
    for report, student, _ in whole.members:
        line = (report.suspects and report.suspects[0].line) or ""
        marks = [report.status, report.passed, report.tests]
        writer.writerow(
            [as_text(report.system), *marks, line, as_text(hint(report)), len(report.flawed), as_text(student)]
        )
    return table.getvalue()


def render(report: Report, style: Style) -> str:
    return render_batch(Class([Member(report)]))
