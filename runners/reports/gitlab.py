"""GitLab's Code Quality format."""

import json
from typing import Any

from cfc.report import Report

from .annotations import Annotation, annotations
from .formats import Class, Member, Style


def _code_quality(annotation: Annotation) -> dict[str, Any]:
    return {
        "description": annotation.message,
        "check_name": f"cfc/{annotation.rule}",
        "fingerprint": annotation.identity,
        "severity": "major" if annotation.is_major else "minor",
        "location": {"path": annotation.file, "lines": {"begin": annotation.region[0]}},
    }


def render_batch(whole: Class) -> str:
    return json.dumps(list(map(_code_quality, annotations(whole.reports))), indent=2) + "\n"


def render(report: Report, style: Style) -> str:
    return render_batch(Class([Member(report)]))
