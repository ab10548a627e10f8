"""The sentences that every format shares."""

from cfc.report import Report, Suspect

_LABELS = {"declaration": "needs initialising", "exit": "output is missing here", "size": "too small"}


def label(suspect: Suspect) -> str:
    text = f"gate {suspect.name}" if suspect.kind == "gate" else _LABELS.get(suspect.kind, suspect.kind)
    return text + (f", in iteration {', '.join(map(str, suspect.iterations))}" if suspect.iterations else "")


def headline(report: Report) -> str:
    if report.status == "error":
        return report.error or "error"
    if report.status == "passing":
        return f"all {report.tests} tests pass" if report.tests else "no test fails"
    if not report.failing:
        return "the time ran out before the tests had run"
    names = ", ".join(report.failing[:5]) + ", ..." * (len(report.failing) > 5)
    return f"{len(report.failing)} of {report.tests} tests fail{'s' * (len(report.failing) == 1)}: {names}"


def verdict(report: Report) -> str:
    if report.status == "unexplained":
        return "No diagnosis exists under these options and bounds."
    if report.status == "timeout":
        return "No diagnosis was found in time."
    if report.status != "diagnosed":
        return ""
    count = len(report.diagnoses)
    quality = "the lowest possible" if report.optimal else "not proven to be the lowest"
    found = "1 diagnosis" if count == 1 else f"{count} diagnoses"
    return f"{found}{'' if report.complete else ' (there may be more)'}. The best cost is {report.cost}, {quality}."
