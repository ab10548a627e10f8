"""From a solver's answer back to components. Nothing that the solver says is taken on trust, except optimality."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from cfc import tuning
from cfc.backends.clauses.logic.formula import Model
from cfc.errors import InputError
from cfc.explanations import Change, alone
from cfc.ir.components import Kind
from cfc.ir.types import TYPES
from cfc.kinds import nothing_to_blame
from cfc.report import Diagnosis, Report, Suspect
from cfc.source import listed

from .answers import Answer
from .format import Entry, Instance, is_instance


def find_instance(model: Path | None) -> Path:
    """The one cfc instance beside the model, else in the current folder."""
    for folder in dict.fromkeys((model.parent if model else Path(), Path())):
        try:
            found = sorted(filter(is_instance, (path for path in folder.iterdir() if ".wcnf" in path.name.lower())))
        except OSError:
            continue
        if len(found) > 1:
            raise InputError(f"which instance is this a model of: {', '.join(map(str, found))}? Say with --instance")
        if found:
            return found[0]
    raise InputError("no cfc instance is beside the model or in the current folder; name it with --instance")


def checked_model(answer: Answer, variables: int, hard: Sequence[Sequence[int]], soft: Mapping[int, int]) -> Model:
    """The answer's model, if it satisfies the hard clauses and costs what the solver said."""
    if answer.values is None:
        raise InputError(
            "the solver's output has no model (no 'v' line); rc2.py prints one with -vv, and z3 with -model"
        )
    values = answer.values
    true = {variable if value else -variable for variable, value in values.items()}
    if answer.omits_false:
        true.update(-variable for variable in range(1, variables + 1) if variable not in values)
    for number, clause in enumerate(hard, 1):
        if true.isdisjoint(clause):
            if missing := [abs(literal) for literal in clause if -literal not in true]:
                cause = f"it gives no value to variable {missing[0]} of {variables}"
                raise InputError(f"the model is cut short, or is for another instance: {cause}")
            raise InputError(f"the model is false, or is for another instance: it breaks hard clause {number}")
    # A variable that is left out matters to no hard clause, so it may as well be healthy.
    true.update(literal for literal in soft if -literal not in true)
    cost = sum(weight for literal, weight in soft.items() if literal not in true)
    if answer.cost not in (None, cost):
        raise InputError(f"the solver reports cost {answer.cost}, but its model costs {cost} in this instance")
    return Model([variable if variable in true else -variable for variable in range(1, variables + 1)])


def decode_answer(answer: Answer, instance: Instance) -> Report:
    report = replace(instance.report, notes=list(instance.report.notes))
    if answer.values is None and answer.status in ("UNSATISFIABLE", "UNKNOWN"):
        if answer.status == "UNSATISFIABLE" and not report.failing:
            raise InputError("the solver says that there is no model, but this instance has no failing test")
        report.status = "unexplained" if answer.status == "UNSATISFIABLE" else "timeout"
        return report
    model = checked_model(answer, instance.variables, instance.hard, instance.soft)
    blamed = [entry for entry in instance.entries if not model.holds(entry.variable)]
    blamed.sort(key=lambda entry: (entry.suspect.file, entry.suspect.line, entry.suspect.column))
    if not report.failing or not blamed:
        return nothing_to_blame(report)
    report.status, report.cost = "diagnosed", sum(entry.weight for entry in blamed)
    report.optimal = answer.is_optimal and report.cost <= instance.optimal_up_to
    report.unbounded = report.optimal and report.cost <= instance.certain_up_to
    report.suspects = _ranked(report.suspects, blamed)
    why = _why(blamed[0], model) if len(blamed) == 1 else _facts(blamed)
    report.diagnoses = [Diagnosis(report.cost, [entry.suspect for entry in blamed], why)]
    first = report.suspects[0]
    report.why = why if any(entry.suspect == first for entry in blamed) else report.why
    for entry in blamed:
        if entry.stands_for:
            gates = listed(entry.stands_for, 10)
            report.notes.append(
                f"{entry.suspect.name} stands for gates that feed only it ({gates}); diagnose tells them apart"
            )
    return report


def led_by_the_model(report: Report) -> Report:
    """For a reader, who has asked what the solver said. The other suspects follow, the likeliest first."""
    for diagnosis in report.diagnoses:
        suspects = sorted(report.suspects, key=lambda suspect: suspect not in diagnosis.components)
        return replace(report, suspects=suspects, why=diagnosis.why)
    return report


def _ranked(stored: list[Suspect], blamed: list[Entry]) -> list[Suspect]:
    places = {suspect: (place, 1) for place, suspect in enumerate(stored)}
    for entry in blamed:
        places.pop(replace(entry.suspect, iterations=None), None)
        places[entry.suspect] = entry.rank, 0
    return sorted(places, key=places.__getitem__)


def _facts(blamed: list[Entry]) -> str | None:
    """What a reason says of a passing run holds only for its component alone."""
    facts = [
        f"line {entry.suspect.line}: {entry.reason}" for entry in blamed if "passes" not in (entry.reason or "passes")
    ]
    return "; ".join(facts[: tuning.CHANGES_TOLD]) or None


def _why(entry: Entry, model: Model) -> str | None:
    """A reason that was replayed when compiling, else the first place where the model's run differs."""
    types = {str(type): type for type in TYPES}
    for trace in entry.traces if "passes" not in (entry.reason or "") else ():
        type = types[trace.type]
        wanted = [type.from_bits(model.number(bits)) for guard, bits in trace.executions if model.holds(guard)]
        for execution, (had, needs) in enumerate(zip(trace.actual, wanted, strict=False)):
            if had != needs:
                is_only = len(trace.executions) == len(trace.actual) == 1 and entry.suspect.kind != Kind.CALL
                when, later = (None, 0) if is_only else (execution, None)
                return alone(trace.test, Change(entry.suspect, when, had, needs, later, type=type))
    return entry.reason
