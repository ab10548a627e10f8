"""From a problem to an instance that covers every failing observation."""

from collections import defaultdict

from cfc.deadline import Deadline
from cfc.instance.format import Entry, Instance

from .base import Clauses, Problem, approximation_notes


def encode(problem: Problem, deadline: Deadline, *, optimise: bool) -> Clauses:
    if problem.failing and not optimise:
        problem.open_gaps(deadline)
    if problem.failing:
        problem.investigate(deadline)
    if problem.failing and optimise:
        return problem.optimised(deadline)
    return problem.whole_encoding(problem.suspects, deadline)


def build_instance(problem: Problem, encoding: Clauses, deadline: Deadline, *, optimise: bool, fixes: bool) -> Instance:
    components, regions = problem.components, problem.leaders() if optimise else {}
    entries: dict[int, list[Entry]] = defaultdict(list)
    for site, variable in sorted(encoding.health.literals.items()):
        entry = Entry(variable, problem.weight(site.component), problem.describe([site])[0])
        entry.stands_for = [components[gate].name for gate in regions.get(site.component, ()) if gate != site.component]
        entries[site.component].append(entry)
    for component, group in entries.items():
        group[0].reason = problem.reason(component)
    encoding.annotate(entries, deadline)
    report = problem.report()
    report.notes += approximation_notes(encoding.approximated) + encoding.notes
    if problem.failing:
        problem.add_hints(report, entries, fixes, deadline)
    elif report.undecided:
        problem.suspect_long_runs(report, fixes, deadline)
    if deadline.meter.was_late and not encoding.notes:
        report.notes.append("the time limit cut the work short, so another run may rank the suspects better")
    formula = encoding.formula
    formula.check_limits()
    listed = [entry for group in entries.values() for entry in group]
    return Instance(formula.variables, formula.clauses, listed, report, encoding.certain_up_to, encoding.optimal_up_to)
