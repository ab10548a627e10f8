"""Running a whole suite, without paying the full step limit for every test that hangs."""

from collections.abc import Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.observations.programs.tests import Test

from .evaluator import Evaluator, Run


def run_suite(evaluator: Evaluator, tests: Sequence[Test], deadline: Deadline) -> list[Run]:
    """Once a test has used up the step limit, the others get `tuning.PATIENCE` times the longest finished run."""
    limit = evaluator.options.max_steps
    first_try = min(limit, tuning.FIRST_TRY_STEPS)
    runs = []
    for test in tests:
        deadline.check()
        runs.append(evaluator.run(test, steps=first_try, deadline=deadline))
    slow = [index for index, run in enumerate(runs) if run.hung and run.steps >= first_try]
    for index in sorted(slow, key=lambda index: len(tests[index].stdin)):
        if limit > first_try:
            runs[index] = evaluator.run(tests[index], steps=limit, deadline=deadline)
        if runs[index].hung:
            limit = min(limit, tuning.PATIENCE * max((run.steps for run in runs if not run.hung), default=0))
    return runs
