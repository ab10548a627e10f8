"""Checking a candidate against a program's failing tests.

Choices that explained one test often explain the next, so they are first replayed concretely. Only then is
the test encoded, with nothing relaxed but the candidate, which folds to a small formula.
"""

from collections import defaultdict
from contextlib import suppress

from cfc.deadline import Deadline
from cfc.encoding.formula import Detail
from cfc.encoding.witnesses import choices_in
from cfc.errors import OutOfTime
from cfc.evaluation.evaluator import Choices, Run
from cfc.ir import nodes as ir
from cfc.ir.components import Kind, Site
from cfc.problems.programs import ProgramEncoding, ProgramProblem

from ..solvers.sat import SatSolver
from .base import Candidate, Checker, sizes_of

_REMEMBERED_WITNESSES = 6
_SECONDS_FOR_A_QUICK_DIAGNOSIS = 0.25


class ProgramChecker(Checker):
    """`witnesses` holds, for each candidate, the choices with which it passes each observation."""

    def __init__(self, problem: ProgramProblem) -> None:
        super().__init__()
        self.problem = problem
        self.order = list(range(len(problem.failing)))
        self.verdicts: dict[Candidate, list[int]] = {}
        self.witnesses: dict[Candidate, dict[int, Choices]] = defaultdict(dict)

    def refute(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        if candidate not in self.verdicts:
            components = self.problem.program.components
            is_coupled = any(components[site.component].kind is Kind.CONSTANT for site in candidate)
            self.verdicts[candidate] = self._unreached(candidate) or (
                self._together(candidate, deadline) if is_coupled else self._one_by_one(candidate, deadline)
            )
        return self.verdicts[candidate]

    def quick_diagnosis(self, deadline: Deadline) -> Candidate | None:
        """Blame all output or, failing that, everything; then take back what the tests can do without."""
        problem = self.problem
        if problem.options.per_iteration:
            return None
        suspects = [problem.program.components[index] for index in sorted(problem.suspects)]
        printing = [component for component in suspects if component.kind in (Kind.OUTPUT, Kind.EXIT)]
        idle: Choices = {
            choice: [1]
            for node in problem.program.instructions()
            for choice in ir.operands(node)
            if isinstance(choice, ir.Choose) and choice.usually_zero
        }
        best, brief = None, deadline.within(_SECONDS_FOR_A_QUICK_DIAGNOSIS)
        for blamed, choices in ((printing, {}), (suspects, idle)):
            candidate = frozenset(Site(component.id) for component in blamed)
            if all(self._replays(candidate, observation, choices, deadline) for observation in self.order):
                best = candidate
                with suppress(OutOfTime):
                    for component in sorted(blamed, key=lambda component: (component in printing, -component.weight)):
                        brief.check()
                        smaller = best - {Site(component.id)}
                        if all(self._replays(smaller, observation, choices, brief) for observation in self.order):
                            best = smaller
                break
        return best

    def replay(self, candidate: Candidate, observation: int, choices: Choices, deadline: Deadline) -> Run:
        original = self.problem.failing_runs[observation]
        steps = 5000 + (0 if original.hung else 2 * original.steps)
        faulty = {site.component for site in candidate}
        return self.problem.evaluator.run(original.test, steps=steps, faulty=faulty, choices=choices, deadline=deadline)

    def _replays(self, candidate: Candidate, observation: int, choices: Choices, deadline: Deadline) -> bool | None:
        """Whether the test passes; None if other choices could change that."""
        if self.problem.options.per_iteration:
            return None
        run = self.replay(candidate, observation, choices, deadline)
        is_within_bounds = self.problem.bounds(observation).admit(run)
        if run.passed and is_within_bounds:
            self.witnesses[candidate][observation] = choices
            return True
        is_open = run.chose or (run.hung and is_within_bounds) or self.problem.program.arbitrary_undefined
        return None if is_open else False

    def _unreached(self, candidate: Candidate) -> list[int]:
        """A test that runs none of the components fails as before."""
        runs = self.problem.failing_runs
        if self.problem.program.arbitrary_undefined:
            return []
        return [index for index in self.order if not any(runs[index].hits[site.component] for site in candidate)][:1]

    def _one_by_one(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        recent: list[Choices] = [{}]
        for observation in self.order:
            if observation in self.witnesses[candidate]:
                continue
            verdict = self._try_recent(candidate, observation, recent, deadline)
            if verdict is None:
                verdict = self._can_pass(candidate, observation, deadline)
                if verdict:
                    recent.insert(0, self.witnesses[candidate][observation])
            if not verdict:
                return [observation]
        return []

    def _can_pass(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool:
        for keeps_to_the_usual in (True, False):
            encoding = self._encoding(candidate, deadline)
            encoding.keeps_to_the_usual = keeps_to_the_usual
            with SatSolver(encoding.formula) as solver:
                if self._solves(candidate, observation, encoding, solver):
                    return True
            if not encoding.was_restricted:
                break
        return False

    def _try_recent(
        self, candidate: Candidate, observation: int, recent: list[Choices], deadline: Deadline
    ) -> bool | None:
        for index, choices in enumerate(recent[:_REMEMBERED_WITNESSES]):
            verdict = self._replays(candidate, observation, choices, deadline)
            if verdict is not None:
                recent.insert(0, recent.pop(index))
                return verdict
        return None

    def _together(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        """A faulty constant has one value in all tests, so each test that needs another joins one formula."""
        encoding = self._encoding(candidate, deadline)
        recent: list[Choices] = []
        with SatSolver(encoding.formula) as solver:
            pending = self.order[::-1]
            while pending:
                observation = pending.pop()
                if observation in encoding.observations or self._try_recent(candidate, observation, recent, deadline):
                    continue
                if not self._solves(candidate, observation, encoding, solver):
                    return encoding.observations
                model = solver.model()
                witnesses = {index: choices_in(model, choices) for index, choices in encoding.choices.items()}
                self.witnesses[candidate].update(witnesses)
                if not recent or any(
                    recent[0].get(node) != witnesses[observation].get(node) for node in encoding.shared
                ):
                    pending = self.order[::-1]
                recent = list(witnesses.values())[::-1]
        return []

    def _encoding(self, candidate: Candidate, deadline: Deadline) -> ProgramEncoding:
        encoding = self.problem.encoding((), deadline, faulty=candidate, detail=Detail.CONTROL)
        assert isinstance(encoding, ProgramEncoding)
        return encoding

    def _solves(self, candidate: Candidate, observation: int, encoding: ProgramEncoding, solver: SatSolver) -> bool:
        encoding.add(observation)
        is_satisfiable = solver.solve_exactly()
        self.sizes |= sizes_of(encoding)
        if not is_satisfiable:
            return False
        self.witnesses[candidate][observation] = choices_in(solver.model(), encoding.choices[observation])
        self.approximated |= encoding.approximated
        return True
