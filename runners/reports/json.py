"""The report of `spec/report.md`."""

import json

from cfc.report import Report
from cfc.source import as_typed

from .formats import Class, Style
from .summary import summarise


def render(report: Report, style: Style) -> str:
    return json.dumps(report.to_json(), indent=2) + "\n"


def render_batch(whole: Class) -> str:
    return (
        json.dumps(
            summarise(whole.reports) | {"left_out": {as_typed(path): cause for path, cause in whole.left_out.items()}},
            indent=2,
        )
        + "\n"
    )
