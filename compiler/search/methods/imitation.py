"""Witnesses that are copied: components are made to give the values that they have in some run that passes.

That run is of a fixed program, or the witness of another diagnosis. Its copy passes if the fault there has its whole
effect through these components, as a wrong count has through the test of its loop. No search finds so long a series
of values as quickly.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.runs import HEALTHY, Action, Behaviour, Deviation, Traced
from cfc.ir import nodes as ir
from cfc.ir.components import PRINTING, Candidate
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger

from .base import Method, Question, Verdict

# For points of another version of the program, those of the original.
_Twins = Mapping[ir.Relax, ir.Relax]


class Imitation(Method):
    """`fixed` has the versions of the program that are known to pass, and grows as more are found."""

    name = "imitation"

    def __init__(self, problem: ProgramProblem, ledger: Ledger, fixed: Sequence[Callable[[], Evaluator]]) -> None:
        super().__init__(problem, ledger)
        self._fixed = fixed
        self._twins = cache(lambda version: _twins(version.outline.points, problem.evaluator.outline.points))
        # Candidates, with the models whose copy has failed a test.
        self._useless: set[tuple[Candidate, Hashable]] = set()

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        with suppress(InputError):
            for behaviour in self._behaviours(*question[:2], self._models(question.observation), budget):
                if behaviour.steered and (verdict := self.tried(question, behaviour, budget)):
                    return verdict
        return None

    def _models(self, observation: int) -> dict[Candidate, Behaviour]:
        """The witnesses of the best diagnoses. Faulty prints alone leave every value as it was."""
        components, diagnoses, models = self.problem.components, self.ledger.diagnoses, {}
        for diagnosis in sorted(diagnoses, key=diagnoses.__getitem__)[: tuning.MODELS_TO_IMITATE]:
            witness = self.ledger.witnesses[diagnosis].get(observation)
            if witness and witness.behaviour and any(components[s.component].kind not in PRINTING for s in diagnosis):
                models[diagnosis] = witness.behaviour
        return models

    def _behaviours(
        self, candidate: Candidate, observation: int, witnesses: Mapping[Candidate, Behaviour], deadline: Deadline
    ) -> Iterator[Behaviour]:
        """Asking for the next says that the last has failed."""
        own = self.problem.evaluator
        points = [p for site in sorted(candidate) for p in own.outline.points_of[site.component] if p.choice or p.store]

        def trace(version: Evaluator, behaviour: Behaviour) -> list[Traced]:
            twins = {point: twin for point, twin in self._twins(version).items() if twin in points}
            watching = behaviour._replace(steered=dict.fromkeys(twins, ()) | dict(behaviour.steered))
            original = self.problem.failing_runs[observation]
            steps, most = self.problem.steps_for(original), tuning.STEPS_TO_TRACE
            run = version.run(original.test, watching, steps=steps, is_trial=True, traces=most, deadline=deadline)
            return [entry._replace(point=twins[entry.point]) for entry in run.trace if entry.point in twins]

        models: dict[Hashable, tuple[Callable[[], Evaluator], Behaviour]] = {
            each: (each, HEALTHY) for each in self._fixed[: tuning.MODELS_TO_IMITATE]
        }
        models |= {diagnosis: (lambda: own, witness) for diagnosis, witness in witnesses.items()}
        had = cache(lambda: trace(own, HEALTHY))
        for model, (version, behaviour) in models.items() if points else ():
            if (candidate, model) not in self._useless:
                yield Behaviour(steered=_plans(had(), trace(version(), behaviour)))
                self._useless.add((candidate, model))


def _twins(points: Sequence[ir.Relax], originals: Sequence[ir.Relax]) -> _Twins:
    """In order, unless an edit has added or removed some. Those that it has left alone are then known by their text."""
    if [(p.component.kind, p.type) for p in points] == [(p.component.kind, p.type) for p in originals]:
        return dict(zip(points, originals, strict=True))
    named = _named(originals)
    return {point: named[name] for name, point in _named(points).items() if name in named}


def _named(points: Sequence[ir.Relax]) -> dict[Hashable, ir.Relax]:
    seen: Counter[Hashable] = Counter()
    named: dict[Hashable, ir.Relax] = {}
    for point in points:
        look = point.component.function, point.component.span.text, point.type
        named[look, seen[look]] = point
        seen[look] += 1
    return named


def _plans(had: Sequence[Traced], wanted: Sequence[Traced]) -> dict[ir.Relax, list[Deviation]]:
    """From the first value that differs."""
    differences = (at for at, (old, new) in enumerate(zip(had, wanted, strict=False)) if old[:3] != new[:3])
    plans: dict[ir.Relax, list[Deviation]] = {}
    for point, execution, value, _ in wanted[next(differences, min(len(had), len(wanted))) :]:
        plan = plans.setdefault(point, [])
        if plan and (plan[-1].last + 1, plan[-1].amount) == (execution, value):
            plan[-1] = plan[-1]._replace(last=execution)
        elif value is not None:
            plan.append(Deviation(execution, execution, Action.SET if point.choice else Action.REPLACE, value))
    return plans
