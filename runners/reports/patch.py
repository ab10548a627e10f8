"""The first fix alone, byte for byte as `patch` and `git apply` need it."""

from cfc.report import Report

from .formats import Style


def render(report: Report, style: Style) -> str:
    return report.fixes[0].diff if report.fixes else ""
