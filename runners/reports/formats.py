"""Choosing a format."""

import json

from cfc.report import Report


def render(report: Report, format: str, *, colour: bool = False, everything: bool = False) -> str:
    if format == "text":
        from .text import TextReport

        return str(TextReport(report, colour=colour, everything=everything))
    if format == "json":
        return json.dumps(report.to_json(), indent=2) + "\n"
    if format == "html":
        from .html import report_page

        return report_page(report)
    if format == "sketch":
        from .sketch import sketch

        return sketch(report)
    from .annotations import annotations

    return annotations([report], format)
