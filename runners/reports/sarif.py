"""SARIF 2.1.0."""

import json
from typing import Any
from urllib.parse import quote

from cfc.report import Report
from cfc.version import VERSION

from .annotations import Annotation, annotations
from .formats import Class, Member, Style

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_REGION = ("startLine", "startColumn", "endLine", "endColumn")
_RULES = {
    "suspect": ("A likely place of the fault", "The failing tests point to this place. Start with the first suspect."),
    "error": ("Input that cfc cannot read", "Mend the cause that the message names, and run cfc again."),
    "timeout": ("No answer in time", "Give cfc more time with --timeout, or fewer suspects with --only."),
    "unexplained": ("No explanation", "No set of suspects explains the tests. Check the tests, --only and --trust."),
}


def _rule(name: str) -> dict[str, Any]:
    seen = name.replace("-", " ").capitalize(), "cfc saw this while it examined the program with its tests."
    title, advice = _RULES.get(name, seen)
    texts = {"shortDescription": title, "fullDescription": f"{title}. {advice}", "help": advice}
    return {"id": name, **{key: {"text": text} for key, text in texts.items()}}


def _sarif(found: list[Annotation]) -> dict[str, Any]:
    results = [
        {
            "ruleId": a.rule,
            "level": "error" if a.is_major else "warning",
            "message": {
                "text": a.message.replace("{", "{{").replace("}", "}}").replace("[", "\\[").replace("]", "\\]")
            },
            "partialFingerprints": {"primaryLocationLineHash": f"{a.identity[:16]}:1"},
            "locations": [
                {
                    "physicalLocation": {
                        "artifactLocation": {"uri": quote(a.file, errors="replace")},
                        "region": dict(zip(_REGION, a.region, strict=True)),
                    }
                }
            ],
        }
        for a in found
    ]
    driver = {"name": "cfc", "version": VERSION, "rules": list(map(_rule, sorted({a.rule for a in found})))}
    return {
        "$schema": _SCHEMA,
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}],
    }


def render_batch(whole: Class) -> str:
    return json.dumps(_sarif(annotations(whole.reports)), indent=2) + "\n"


def render(report: Report, style: Style) -> str:
    return render_batch(Class([Member(report)]))
