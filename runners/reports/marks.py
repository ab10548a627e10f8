"""Marks, as a course's own grader gives them."""

from cfc.report import Report


def test_marks(report: Report) -> list[tuple[str, float, bool]]:
    """Each test's name, its points, and whether they are earned. A test has one point unless it says otherwise."""
    lost, points = set(report.lost), report.points or {}
    return [(name, points.get(name, 1), name not in lost) for name in report.names]


def score(report: Report) -> tuple[float, float]:
    """The points earned, and all that there are. A circuit's vectors are only counted."""
    if not (marks := test_marks(report)):
        return report.passed, report.tests
    return sum(points for _, points, passed in marks if passed), sum(points for _, points, _ in marks)
