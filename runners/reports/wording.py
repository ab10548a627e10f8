"""The sentences that every format shares."""

from cfc.report import Finding, Report, Suspect

_LABELS = {"declaration": "needs initialising", "exit": "output is missing here", "size": "too small"}


def label(suspect: Suspect) -> str:
    text = f"gate {suspect.name}" if suspect.kind == "gate" else _LABELS.get(suspect.kind, suspect.kind)
    return text + (f", in iteration {', '.join(map(str, suspect.iterations))}" if suspect.iterations else "")


def headline(report: Report) -> str:
    if report.status == "error":
        return report.error or "error"
    if report.status == "passing":
        return f"all {report.tests} tests pass" if report.tests else "no test fails"
    if report.undecided and not report.failing:
        return f"no test fails, but {_undecided(report)}"
    if not report.failing:
        return "the time ran out before the tests had run"
    names = _listed(report.failing)
    return (
        f"{len(report.failing)} of {report.tests} tests fail{'s' * (len(report.failing) == 1)}: {names}"
        + f"; {_undecided(report)}" * bool(report.undecided)
    )


def _undecided(report: Report) -> str:
    return f"{len(report.undecided)} of {report.tests} reached a limit undecided: {_listed(report.undecided)}"


def _listed(names: list[str]) -> str:
    return ", ".join(names[:5]) + ", ..." * (len(names) > 5)


def described(finding: Finding) -> str:
    remarks = [f"test {finding.test}"] * bool(finding.test) + ["whose output is right all the same"] * bool(
        finding.latent
    )
    return finding.message + (f" ({', '.join(remarks)})" if remarks else "")


def no_fix(report: Report) -> str:
    edits = report.edits or {}
    if not edits.get("finished"):
        return (
            f"The search for a fix was cut short after {edits.get('tried', 0):,} edits; --rank-time gives it more time."
        )
    return f"cfc has no fix to offer from the {edits['tried']:,} small edits that it tried."


def verdict(report: Report) -> str:
    if report.status == "unexplained":
        return "No diagnosis exists under these options and bounds."
    if report.status == "timeout" and report.failing:
        return "No diagnosis was found in time."
    if report.status != "diagnosed":
        return ""
    count = len(report.diagnoses)
    quality = "the lowest possible" if report.optimal else "not proven to be the lowest"
    if report.optimal and not report.unbounded and report.bounds:
        quality += f" if loops and recursion keep within their bounds (at most {max(report.bounds.values()):,})"
    found = "1 diagnosis" if count == 1 else f"{count} diagnoses"
    return f"{found}{'' if report.complete else ' (there may be more)'}. The best cost is {report.cost}, {quality}."
