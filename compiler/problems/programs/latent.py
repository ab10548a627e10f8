"""Which undefined behaviour changes no output, and what the tests do beyond it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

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
            tolerant = evaluator.like(tolerate(evaluator.program, tolerated))
            self.runs |= {run.test: run for run in tolerant_runs(tolerant, tolerated, list(ended), deadline)}
        fatal = evaluator.options.fatal_findings
        self.latent = [
            test for test, run in self.runs.items() if run.passed and fatal.isdisjoint(e.kind for e in self.flaws[test])
        ]
        self.latent_flaws = {_flaw(event) for test in self.latent for event in self.flaws[test]}

    def longer(self, run: Run) -> Run:
        """How a run that a flaw ended goes on, unless that has no end but a limit or the far side of a margin."""
        longer = self.runs.get(run.test, run) if run.failure else run
        return run if longer.ran_away else longer

    def harmless(self, deadline: Deadline) -> set[Test]:
        """The latent tests that pass whatever memory holds. A write past an array could hit anything."""
        tests = [test for test in self.latent if not any(event.is_write for event in self.flaws[test])]
        evaluator = self.evaluator.like(tolerate(self.evaluator.program, self.latent_flaws, with_garbage=True))
        steps = {test: tuning.STEPS_FOR_A_TRIAL + tuning.TRIAL_FACTOR * self.runs[test].steps for test in tests}
        return {test for test in tests if evaluator.run(test, steps=steps[test], deadline=deadline).passed}


class Suite:
    """The runs of all tests. Wrong output is explained first, in a program that goes on past what changes no output.

    The output of the `lucky` tests is then right only by chance.
    """

    def __init__(self, evaluator: Evaluator, tests: Sequence[Test], deadline: Deadline) -> None:
        self.evaluator, self.runs = evaluator, run_suite(evaluator, tests, deadline)
        self.continuation = continuation = Continuation(evaluator, self.runs, deadline)
        self.tolerated: set[Flaw] = set()
        self.lucky: set[Test] = set()
        self.notes: list[str] = []
        latent = set(continuation.latent)
        if latent and any(run.has_failed and run.test not in latent for run in self.runs):
            self.tolerated = continuation.latent_flaws
            self.evaluator = evaluator.like(tolerate(evaluator.program, self.tolerated))
            self.runs = tolerant_runs(self.evaluator, self.tolerated, tests, deadline)
            self.lucky = {run.test for run in self.runs if run.passed} & latent - continuation.harmless(deadline)
            cause = "diagnoses and fixes are of the wrong output; they take the latent flaws to do no harm"
            self.notes.append(f"{cause}, so mend those too")


def tolerant_runs(tolerant: Evaluator, flaws: Collection[Flaw], tests: Sequence[Test], deadline: Deadline) -> list[Run]:
    """The runs of a program that tolerates these flaws, told in terms of the program as written."""
    return [_without_margins(run, flaws) for run in run_suite(tolerant, tests, deadline, has_failed=True)]


def _without_margins(run: Run, flaws: Collection[Flaw]) -> Run:
    """An index and a size that count a margin are not the user's, and an array that has one is not too small."""
    event = run.failure
    if not event or event.kind != "out-of-bounds" or _flaw(event) not in flaws:
        return run
    message = f"{event.culprit} is {'written' if event.is_write else 'read'} far outside its bounds"
    return replace(run, events=[*run.events[:-1], event._replace(message=message, component=None, is_astray=True)])


def _flaw(event: Event) -> Flaw:
    return Flaw(event.kind, event.culprit)
