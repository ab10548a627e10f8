"""The kinds of evidence on a component, each from 0 to 1, and what each is worth. See `docs/ranking.md`."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.edits.editor import Edit
from cfc.edits.kinds import COMMON_SLIPS
from cfc.ir.components import Candidate, Component, Kind

from .trials import Fixer, Trial

if TYPE_CHECKING:
    from .problem import ProgramProblem

WORTH = {
    "fix": 4.0,
    "common slip": 2.0,
    "diagnosis": 3.0,
    "rivals": -1.0,
    "coverage": 1.0,
    "length": 1.5,
    "output": 1.5,
    "missing code": -1.0,
    "finding": 1.0,
}


def evidence(
    fixer: Fixer, diagnoses: Sequence[Candidate], trials: Sequence[Trial], combination: Sequence[Edit]
) -> dict[int, dict[str, float]]:
    problem = fixer.problem
    # Any missing text can be printed before an exit, which says nothing of where it belongs.
    single = [trial.edit for trial in trials if trial.is_fix and trial.edit.component.kind is not Kind.EXIT]
    fixes = {edit.component: edit for edit in single or combination}
    cheapest: dict[int, int] = {}
    for diagnosis in sorted(diagnoses, key=problem.cost, reverse=True):
        cheapest.update(dict.fromkeys((site.component for site in diagnosis), problem.cost(diagnosis)))
    alone = {min(diagnosis).component for diagnosis in diagnoses if len(diagnosis) == 1}
    found = {}
    for index in sorted(problem.suspects):
        component = problem.program.components[index]
        is_named = _is_named_in_a_finding(problem, component)
        found[index] = {
            "fix": component in fixes,
            "common slip": component in fixes and fixes[component].kind in COMMON_SLIPS,
            "diagnosis": min(cheapest.values()) / cheapest[index] if index in cheapest else 0,
            "rivals": 1 - 1 / sum(cheapest[other] <= cheapest[index] for other in alone) if index in alone else 0,
            "coverage": ochiai(problem, index),
            "length": _length(fixer, component),
            "output": component.kind is Kind.OUTPUT,
            "missing code": component.kind in (Kind.EXIT, Kind.DECLARATION) and not is_named,
            "finding": is_named,
        }
    return found


def ochiai(problem: "ProgramProblem", component: int) -> float:
    failed = sum(component in run.executed for run in problem.failing_runs)
    executed = sum(component in run.executed for run in problem.runs)
    return failed / math.sqrt(len(problem.failing) * executed) if failed else 0


def _length(fixer: Fixer, component: Component) -> float:
    """A longer expression has more ways to be wrong."""
    root = fixer.editor.root(component)
    if root is None or component.kind in (Kind.INPUT, Kind.OUTPUT):
        return 0
    first, last = fixer.problem.syntax.extent(root)
    return math.log(1 + min(last - first + 1, tuning.LONG_EXPRESSION), 1 + tuning.LONG_EXPRESSION)


def _is_named_in_a_finding(problem: "ProgramProblem", component: Component) -> bool:
    """Whether a run failed on the variable that this leaves uninitialised, or on the array that this sizes."""
    return any(event.is_about(component) for run in problem.failing_runs for event in run.events)
