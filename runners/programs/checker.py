"""Checking a candidate against a program's failing tests.

Choices that explained one test often explain the next, so they are first replayed concretely. Only then is
the test encoded, with nothing relaxed but the candidate, which folds to a small formula.
"""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress

from cfc.backends.clauses.logic.formula import Detail
from cfc.backends.clauses.witnesses import choices_in
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.evaluator import Choices, Run
from cfc.ir import nodes as ir
from cfc.ir.components import PRINTING, Candidate, Kind, Site
from cfc.observations.programs.expected import ExpectedOutput
from cfc.passes.printable import Printable
from cfc.problems.programs.encoding import ProgramEncoding
from cfc.problems.programs.problem import ProgramProblem
from cfc.runners import tuning
from cfc.runners.algorithms.search import Checker, sizes_of
from cfc.runners.solvers.sat import SatSolver


class ProgramChecker(Checker):
    """`witnesses` holds, for each candidate, the choices with which it passes each observation.

    `reached` holds, for each refuted candidate, components of which any diagnosis that contains it has another.
    """

    def __init__(self, problem: ProgramProblem) -> None:
        super().__init__()
        self.problem = problem
        self.order = list(range(len(problem.failing)))
        self.verdicts: dict[Candidate, list[int]] = {}
        self.witnesses: dict[Candidate, dict[int, Choices]] = defaultdict(dict)
        self.reached: dict[Candidate, frozenset[int]] = {}
        self.stalled_on: dict[Candidate, int] = {}

    def refute(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        if candidate not in self.verdicts:
            components = self.problem.program.components
            is_coupled = any(components[site.component].kind is Kind.CONSTANT for site in candidate)
            self.verdicts[candidate] = (
                self._inherited(candidate)
                or self._unreached(candidate)
                or (self._together(candidate, deadline) if is_coupled else self._one_by_one(candidate, deadline))
            )
        return self.verdicts[candidate]

    def quick_diagnosis(self, deadline: Deadline) -> Candidate | None:
        """Blame all output or, failing that, everything; then take back what the tests can do without."""
        problem = self.problem
        if problem.options.per_iteration:
            return None
        suspects = [problem.program.components[index] for index in sorted(problem.suspects)]
        printing = [component for component in suspects if component.kind in PRINTING]
        idle: Choices = {
            choice: [1]
            for node in problem.program.instructions()
            for choice in ir.operands(node)
            if isinstance(choice, ir.Choose) and choice.usually_zero
        }
        best, brief = None, deadline.within(tuning.SECONDS_FOR_A_QUICK_DIAGNOSIS)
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

    def rule_out_by_spelling(self, components: Collection[int], deadline: Deadline) -> bool:
        """Whether some test wants text that the program cannot spell, whatever these components do."""
        problem = self.problem
        printable = Printable(problem.evaluator.calls, components)
        for observation in self.order[: tuning.OTHER_TESTS]:
            wanted = problem.failing_runs[observation].test.stdout
            if wanted is not None and not printable.includes(ExpectedOutput(wanted, problem.options.compare), deadline):
                singles = [frozenset([Site(component)]) for component in components]
                self.verdicts.update((single, [observation]) for single in singles)
                self.reached.update(dict.fromkeys(singles, frozenset(problem.suspects).difference(components)))
                return True
        return False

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
        if is_open:
            return None
        self.reached[candidate] = _executed(run)
        return False

    def _inherited(self, candidate: Candidate) -> list[int]:
        """A component that a refuted candidate never reaches adds nothing to it."""
        for site in sorted(candidate):
            rest = candidate - {site}
            if self.verdicts.get(rest) and site.component not in self.reached[rest]:
                self.reached[candidate] = self.reached[rest]
                return self.verdicts[rest]
        return []

    def _unreached(self, candidate: Candidate) -> list[int]:
        """A test that runs none of the components fails as before."""
        for observation in () if self.problem.program.arbitrary_undefined else self.order:
            run = self.problem.failing_runs[observation]
            if not any(run.hits[site.component] for site in candidate):
                self.reached[candidate] = _executed(run)
                return [observation]
        return []

    def _one_by_one(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        """If an earlier try ran out of time on one test, the others get a brief look first."""
        recent: list[Choices] = [{}]
        if (stalled := self.stalled_on.get(candidate)) is not None:
            for observation in self.order[stalled + 1 :][: tuning.OTHER_TESTS]:
                brief = deadline.within(min(tuning.SECONDS_FOR_ANOTHER_TEST, deadline.remaining / tuning.OTHER_TESTS))
                with suppress(OutOfTime):
                    if not self._passes(candidate, observation, recent, brief):
                        return [observation]
        for observation in self.order:
            self.stalled_on[candidate] = observation
            if not self._passes(candidate, observation, recent, deadline):
                return [observation]
        return []

    def _passes(self, candidate: Candidate, observation: int, recent: list[Choices], deadline: Deadline) -> bool:
        if observation in self.witnesses[candidate]:
            return True
        verdict = self._try_recent(candidate, observation, recent, deadline)
        if verdict is None and (verdict := self._can_pass(candidate, observation, deadline)):
            recent.insert(0, self.witnesses[candidate][observation])
        return bool(verdict)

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
        for index, choices in enumerate(recent[: tuning.REMEMBERED_WITNESSES]):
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
            self.reached[candidate] = frozenset(encoding.health.reached)
            return False
        self.witnesses[candidate][observation] = choices_in(solver.model(), encoding.choices[observation])
        self.approximated |= encoding.approximated
        return True


def _executed(run: Run) -> frozenset[int]:
    return frozenset(component for component, hits in enumerate(run.hits) if hits)
