"""One search of one problem. `compile` and `diagnose` differ only in the steps that they add to these."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import cached_property

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError, LimitError, OutOfTime
from cfc.ir.components import Site
from cfc.problems.programs.problem import ProgramProblem
from cfc.workers import Workers

from .fallback import quick_diagnosis
from .ledger import Ledger
from .methods.conflicts import Intervals, Spelling
from .methods.coverage import Coverage
from .methods.newton import Newton
from .methods.paths import Paths
from .methods.replay import Replay
from .methods.steering import Steering
from .mutants import Mutants
from .ranking.ranking import Ranking
from .repair.repairs import Repairs
from .scheduler import Scheduler, Step
from .tree import Tree

_FIRST, _SECOND = tuning.FIRST_TURN, tuning.FIRST_TURN * tuning.GROWTH_OF_TURNS


_MUTANTS = "mutants"


class Investigation:
    """It does `without` the methods and the families of edits that are named. If it `only_ranks`, no fix is shown."""

    def __init__(
        self,
        problem: ProgramProblem,
        last_steps: Callable[[ProgramProblem, Ledger], Iterable[Step]] = lambda problem, ledger: (),
        without: Collection[str] = (),
        *,
        only_ranks: bool = False,
        workers: Workers | None = None,
    ) -> None:
        self.problem = problem
        self.ledger = ledger = Ledger(problem.cost)
        self.without, self.mutants = without, Mutants(problem, workers or Workers())
        self.repairs = Repairs(problem, ledger, without, only_ranks=only_ranks, mutants=self.mutants)
        self.ranking = Ranking(problem, ledger, self.repairs)
        paths = Paths(problem, ledger)
        steps = [
            Step(Coverage(problem, ledger), is_a_screen=True),
            Step(Spelling(problem, ledger), most=tuning.WORK_TO_SPELL, is_a_screen=True),
            Step(Replay(problem, ledger), share=math.inf),
            Step(paths, share=0.4, least=_FIRST / 2, most=tuning.FIRST_LOOK, patience=0.2),
            Step(Intervals(problem, ledger), share=2, least=_SECOND, patience=0.15),
            Step(paths, share=0.4, least=_SECOND, patience=0.2),
            Step(Steering(problem, ledger), share=0.3, ignores_bounds=True),
            Step(Newton(problem, ledger), share=0.1, least=_SECOND, most=0.3),
            *last_steps(problem, ledger),
        ]
        self.scheduler = Scheduler(problem, ledger, (step for step in steps if step.method.name not in without))
        self.is_surveyed = False
        names = [
            *dict.fromkeys(step.method.name for step in steps),
            _MUTANTS,
            *sorted(self.repairs.editor.families if without else ()),
        ]
        if unknown := [name for name in without if name not in names]:
            raise InputError(f"--without: {unknown[0]} is none of {', '.join(names)}")

    @cached_property
    def singles(self) -> list[int]:
        """The suspects, cheapest first, and then by promise. In a long run, one that seldom runs is settled sooner."""
        problem, executions = self.problem, Counter[int]()
        for run in problem.failing_runs[:1] if problem.evaluator.has_long_runs else ():
            executions.update(
                {point.component.id: n for point, n in zip(run.outline.points, run.executions, strict=True)}
            )
        return sorted(problem.suspects, key=lambda c: (problem.weight(c), -self._promise(c), executions[c], c))

    def _promise(self, component: int) -> float:
        """The nearest to the symptom and the rarest come first, and before them those whose mutants mend a test."""
        problem, effects = self.problem, self.mutants.effects.get(component, ())
        distance = problem.causes.distance(problem.components[component])
        return any(effect.mends for _, effect in effects) + problem.ochiai(component) - math.log1p(distance) / 10

    def _mutate(self, deadline: Deadline) -> None:
        """Those that every failing test comes to before it goes wrong."""
        problem, start = self.problem, deadline.work
        prefixes = [problem.prefix(n, deadline).executed for n in problem.observations[: tuning.TESTS_FOR_GAPS]]
        reached = [c for c in problem.suspects - self.silent if all(c in executed for executed in prefixes)]
        work = tuning.WORK_FOR_MUTANTS + tuning.WORK_PER_MUTATED_COMPONENT * len(reached)
        if problem.work_of_a_trial * tuning.TRIAL_FACTOR > work:
            return
        with suppress(OutOfTime):
            order = sorted(reached, key=lambda c: (-self._promise(c), c))
            for component, witnesses in self.mutants.survey(order, deadline.allowing(work)):
                single = frozenset([Site(component)])
                self.scheduler.accept(_MUTANTS, single, () if problem.is_coupled(single) else witnesses)
        self.scheduler.statistics[_MUTANTS]["work"] += deadline.work - start

    @property
    def silent(self) -> frozenset[int]:
        """Components of which no set is a diagnosis, since the expected text needs one that prints."""
        return self.problem.silent if self.repairs.is_misspelt else frozenset()

    def tree(self) -> Tree:
        silent = self.silent
        return Tree(self.problem, self.ledger, (component for component in self.singles if component not in silent))

    def survey(self, deadline: Deadline) -> None:
        """Settle the single components that a few runs can settle."""
        if self.is_surveyed:
            return
        self.is_surveyed = True
        quick_diagnosis(self.scheduler, deadline)
        if self.problem.is_free:
            self.scheduler.screen(frozenset(map(Site, self.problem.silent)), deadline)
            if _MUTANTS not in self.without:
                self._mutate(deadline)
            self.probe(tuning.PROBE, deadline.allowing(tuning.WORK_FOR_A_SURVEY))
        deadline.check()

    def probe(self, turn: float, deadline: Deadline, *, dearer_too: bool = False) -> None:
        """One turn for each single component that could be optimal."""
        with suppress(OutOfTime):
            for component in self.singles:
                single = frozenset([Site(component)])
                is_wanted = dearer_too or self.problem.weight(component) <= self.ledger.best_cost
                if is_wanted and (turn >= _FIRST or not self.problem.is_coupled(single)):
                    with suppress(LimitError):
                        self.scheduler.decide(single, turn, deadline)

    def repair(self, work: float, deadline: Deadline, is_enough: Callable[[], bool] = bool) -> None:
        """Go on with the search for fixes. An edit is never left half tried, so that the next call loses nothing."""
        start = deadline.work
        try:
            for component, witnesses in self.repairs.advance(work, deadline.unlimited(), is_enough):
                self.scheduler.accept("edits", frozenset([Site(component)]), witnesses)
        finally:
            self.scheduler.statistics["edits"]["work"] += deadline.work - start

    def gather_evidence(
        self, work: float, deadline: Deadline, *, with_dearer: bool = True, with_edits: bool = True
    ) -> None:
        """Dearer components that explain everything alone are evidence, and so are edits that pass."""
        if with_dearer and not self.problem.options.per_iteration:
            brief = deadline.allowing(work / 4)
            for turn in (tuning.PROBE, _FIRST):
                self.probe(turn, brief, dearer_too=True)
        self.repair(work * self.problem.size_factor * with_edits, deadline, self.ranking.is_settled)
