"""Running a whole suite, without paying the full step limit for every test that runs long."""

from collections.abc import Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.observations.programs.tests import Test

from .evaluator import Evaluator
from .runaway import runaway
from .runs import Run


def run_suite(
    evaluator: Evaluator, tests: Sequence[Test], deadline: Deadline, *, has_failed: bool = False
) -> list[Run]:
    """Long tests get more steps, shortest input first, until one of them or their share of the time runs out."""
    runs = []
    for test in tests:
        deadline.check()
        runs.append(evaluator.run(test, steps=tuning.FIRST_TRY_STEPS, deadline=deadline))
    for run in runs:
        if run.is_undecided and (hang := runaway(run)):
            run.events[-1] = hang
    slow = [index for index, run in enumerate(runs) if run.is_undecided and run.steps == tuning.FIRST_TRY_STEPS]
    steps, deadline = tuning.STEPS_ONCE_FAILED, deadline.within(deadline.remaining * tuning.SHARE_FOR_LONG_RUNS)
    for index in sorted(slow, key=lambda index: len(tests[index].stdin)):
        has_failed = has_failed or any(not run.passed and not run.is_undecided for run in runs)
        if has_failed and steps <= tuning.FIRST_TRY_STEPS:
            break
        try:
            run = runs[index] = evaluator.run(tests[index], steps=steps if has_failed else None, deadline=deadline)
        except OutOfTime:
            break
        steps -= run.steps * has_failed
        if run.is_undecided:
            break
    return runs
