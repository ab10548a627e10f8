"""SARIF 2.1.0."""

import json
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from cfc.report import Report
from cfc.version import VERSION

from .annotations import Annotation, annotations
from .formats import Style


def _sarif(found: list[Annotation]) -> dict[str, Any]:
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


def render_batch(reports: Sequence[Report]) -> str:
    return json.dumps(_sarif(annotations(reports)), indent=2) + "\n"


def render(report: Report, style: Style) -> str:
    return render_batch([report])
