"""The report of `spec/report.md`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from cfc.report import Report

from .formats import Style
from .summary import summarise


def render(report: Report, style: Style) -> str:
    return json.dumps(report.to_json(), indent=2) + "\n"


def render_batch(reports: Sequence[Report], pages: Mapping[str, Path]) -> str:
    return json.dumps(summarise(reports), indent=2) + "\n"
