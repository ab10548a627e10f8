"""Gradescope's `results.json`: a mark for each test, and the report for the student to read."""

import json
from typing import Any

from cfc.report import Report

from . import text
from .formats import Style
from .marks import score, test_marks


def render(report: Report, style: Style) -> str:
    results: dict[str, Any] = {
        "score": score(report)[0],
        "output": text.render(report, Style()),
        "output_format": "text",
    }
    results["tests"] = [
        {"name": name, "score": points * passed, "max_score": points, "status": "passed" if passed else "failed"}
        for name, points, passed in test_marks(report)
    ]
    return json.dumps(results, indent=2) + "\n"
