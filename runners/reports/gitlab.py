"""GitLab's Code Quality format."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from cfc.report import Report

from .annotations import Annotation, annotations
from .formats import Style


def _code_quality(annotation: Annotation) -> dict[str, Any]:
    return {
        "description": annotation.message,
        "check_name": f"cfc/{annotation.rule}",
        "fingerprint": annotation.identity,
        "severity": "major" if annotation.is_major else "minor",
        "location": {"path": annotation.file, "lines": {"begin": annotation.region[0]}},
    }


def render_batch(reports: Sequence[Report], pages: Mapping[str, Path]) -> str:
    return json.dumps(list(map(_code_quality, annotations(reports))), indent=2) + "\n"


def render(report: Report, style: Style) -> str:
    return render_batch([report], {})
