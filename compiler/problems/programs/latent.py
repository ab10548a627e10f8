"""Which undefined behaviour changes no output, and what the tests do beyond it."""

from collections.abc import Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.runs import Event, Run
from cfc.execution.programs.suite import run_suite
from cfc.observations.programs.tests import Test
from cfc.passes.tolerance import Flaw, tolerate


class Continuation:
    """The tests that a flaw ended, run on past every flaw that they meet.

    `runs` holds how each then goes, and `flaws` what it met. Those that then pass are `latent`.
    """

    def __init__(self, evaluator: Evaluator, runs: Sequence[Run], deadline: Deadline) -> None:
        self.evaluator = evaluator
        self.runs = {run.test: run for run in runs if run.failure and run.failure.culprit}
        self.flaws: dict[Test, list[Event]] = {test: [] for test in self.runs}
        tolerated: set[Flaw] = set()
        for _ in range(tuning.MOST_FLAWS):
            ended = {test: run.failure for test, run in self.runs.items() if run.failure and run.failure.culprit}
            ended = {test: event for test, event in ended.items() if _flaw(event) not in tolerated}
            if not ended:
                break
            for test, event in ended.items():
                self.flaws[test].append(event)
            tolerated.update(map(_flaw, ended.values()))
            self.runs |= {run.test: run for run in self._run(list(ended), tolerated, deadline)}
        self.latent = [test for test, run in self.runs.items() if run.passed]
        self.latent_flaws = {_flaw(event) for test in self.latent for event in self.flaws[test]}

    def _run(self, tests: list[Test], flaws: set[Flaw], deadline: Deadline, *, with_garbage: bool = False) -> list[Run]:
        program = tolerate(self.evaluator.program, flaws, with_garbage=with_garbage)
        return run_suite(self.evaluator.like(program), tests, deadline, has_failed=True)

    def harmless(self, deadline: Deadline) -> set[Test]:
        """The latent tests that pass whatever memory holds. A write past an array could hit anything."""
        tests = [test for test in self.latent if not any(event.is_write for event in self.flaws[test])]
        return {run.test for run in self._run(tests, self.latent_flaws, deadline, with_garbage=True) if run.passed}


def _flaw(event: Event) -> Flaw:
    return Flaw(event.kind, event.culprit)
