"""What an instance stores so that `decode` can rank and explain, all of it found without a solver."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.instance.format import Entry
from cfc.ir.components import Site
from cfc.report import Report, distinct_fixes, likeliest_first

from .fixing.worth import score, scores_of
from .why import explain

if TYPE_CHECKING:
    from .problem import ProgramProblem


def add_hints(
    problem: "ProgramProblem", report: Report, entries: Mapping[int, list[Entry]], with_fixes: bool, deadline: Deadline
) -> None:
    repairs, prober = problem.investigation.repairs, problem.investigation.prober
    evidence = repairs.evidence()
    scores = scores_of(evidence)
    order = likeliest_first(scores)
    report.suspects = [problem.describe([Site(component)])[0] for component in order]
    if with_fixes:
        report.fixes = distinct_fixes(repairs.fixes, order)
        report.edits = repairs.summary
    for component, group in entries.items():
        blamed = score(evidence[component] | {"diagnosis": 1, "refuted": 0})
        for entry in group:
            entry.rank = sum((-scores[other], other) < (-blamed, component) for other in order if other != component)
    report.why = repairs.reason(order[0]) if order else None
    brief = deadline.allowing(tuning.WORK_FOR_STORED_REASONS)
    with suppress(OutOfTime):
        for component in order:
            single = frozenset([Site(component)])
            if (component in entries or component == order[0]) and single in prober.diagnoses:
                why = explain(prober, single, brief)
                report.why = why if component == order[0] else report.why
                for entry in entries.get(component, [])[:1]:
                    entry.reason = why
    deadline.check()
