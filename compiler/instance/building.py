"""From a problem to an instance that covers every failing observation."""

import math
from collections import defaultdict
from itertools import takewhile
from typing import TYPE_CHECKING

from cfc.deadline import Deadline
from cfc.ir.nodes import Choose
from cfc.problems.base import Encoding, Problem, approximation_note

from .format import Entry, Instance, Trace

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramEncoding

# How much of each component's behaviour is kept for `decode` to explain a diagnosis with.
_TRACED_TESTS, _TRACED_EXECUTIONS = 3, 12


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
    if not problem.is_circuit:
        _add_reasons(problem, encoding, entries, deadline)
    report = problem.report()
    if encoding.approximated:
        report.notes.append(approximation_note(encoding.approximated))
    formula = encoding.formula
    formula.check_limits()
    return Instance(
        formula.variables, formula.clauses, [entry for group in entries.values() for entry in group], report
    )


def _add_reasons(problem: Problem, encoding: Encoding, entries: dict[int, list[Entry]], deadline: Deadline) -> None:
    from cfc.problems.programs.problem import ProgramEncoding, ProgramProblem
    from cfc.problems.programs.reasons import reason

    assert isinstance(problem, ProgramProblem)
    for component, group in entries.items():
        group[0].reason = reason(problem, problem.program.components[component])
    if isinstance(encoding, ProgramEncoding) and not problem.options.per_iteration:
        for observation in encoding.observations[:_TRACED_TESTS]:
            _add_traces(encoding, observation, entries, deadline)


def _add_traces(
    encoding: "ProgramEncoding", observation: int, entries: dict[int, list[Entry]], deadline: Deadline
) -> None:
    from cfc.backends.clauses.logic.values import Cases, Word
    from cfc.problems.programs.reasons import produced

    problem = encoding.problem
    actual = produced(problem, observation, set(entries), deadline)
    executions: dict[Choose, list[tuple[int, list[int]]]] = {choice: [] for choice in actual}
    for node, guard, value in encoding.choices[observation]:
        if isinstance(node, Choose) and node in actual and len(executions[node]) < _TRACED_EXECUTIONS:
            bits = [value[1]] if isinstance(value, Cases) else value.bits if isinstance(value, Word) else None
            executions[node].append((guard.literal(encoding.formula) if bits else 0, bits or []))
    for choice, traced in executions.items():
        # After an execution whose choice no clause mentions, the count of executions would be off.
        known = list(takewhile(lambda execution: execution[1], traced))
        values = actual[choice][:_TRACED_EXECUTIONS]
        # JSON has no infinity and no NaN.
        if known and all(math.isfinite(value or 0) for value in values):
            trace = Trace(problem.failing[observation], str(choice.type), values, known)
            entries[problem.results[choice]][0].traces.append(trace)
