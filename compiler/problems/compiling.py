"""From a problem to an instance that covers every failing observation."""

from collections import defaultdict

from cfc.deadline import Deadline
from cfc.instance.format import Entry, Instance

from .base import Encoding, Problem, approximation_notes


def encode_all(problem: Problem, deadline: Deadline) -> Encoding:
    encoding = problem.encoding(problem.leaders(), deadline)
    for observation in range(len(problem.failing)):
        encoding.add(observation)
    return encoding


def build_instance(problem: Problem, encoding: Encoding, deadline: Deadline) -> Instance:
    components, regions = problem.program.components, problem.leaders()
    entries: dict[int, list[Entry]] = defaultdict(list)
    for site, variable in sorted(encoding.health.literals.items()):
        entry = Entry(variable, problem.weight(site.component), problem.describe([site])[0])
        entry.stands_for = [components[gate].name for gate in regions.get(site.component, ()) if gate != site.component]
        entries[site.component].append(entry)
    for component, group in entries.items():
        group[0].reason = problem.reason(component)
    encoding.annotate(entries, deadline)
    report = problem.report()
    report.notes += approximation_notes(encoding.approximated)
    formula = encoding.formula
    formula.check_limits()
    return Instance(
        formula.variables, formula.clauses, [entry for group in entries.values() for entry in group], report
    )
