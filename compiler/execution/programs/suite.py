"""Running a whole suite, without paying the full step limit for every test that runs long."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.observations.programs.tests import Test
from cfc.source import Span

from .evaluator import Evaluator
from .hangs import may_crash_later
from .runaway import runaway
from .runs import Event, Run


def run_suite(
    evaluator: Evaluator, tests: Sequence[Test], deadline: Deadline, *, has_failed: bool = False
) -> list[Run]:
    runs = []
    for test in tests:
        deadline.check()
        runs.append(evaluator.run(test, steps=tuning.FIRST_TRY_STEPS, deadline=deadline))
    receding = set()
    for run in runs:
        if run.is_undecided and (hang := runaway(run)):
            run.events[-1] = hang
            receding.add(hang.span)
    long = sorted((n for n, run in enumerate(runs) if run.is_undecided), key=lambda n: len(tests[n].stdin))
    has_failed = has_failed or any(run.has_failed for run in runs)
    lost = _lost(evaluator, [tests[index] for index in long], deadline) if long and not has_failed else []
    slow = [index for index in long if runs[index].steps == tuning.FIRST_TRY_STEPS]
    _run_on(evaluator, runs, slow, has_failed or bool(lost), deadline)
    _run_to_crashes(evaluator, runs, receding, deadline)
    if not any(run.has_failed for run in runs):
        for run in (run for run in runs if run.is_undecided and run.test in lost):
            message = f"after {run.steps:,} steps it had not ended, and could no longer pass unless a counter overflows"
            run.events[-1] = Event("stopped", message, run.events[-1].span, is_forecast=True)
    return runs


def _run_to_crashes(evaluator: Evaluator, runs: list[Run], receding: set[Span | None], deadline: Deadline) -> None:
    """What a user sees of an endless loop is its crash, if it has one. That is sought until one loop shows none."""
    outline, steps = evaluator.outline, tuning.STEPS_TO_CRASH
    hung = [(index, run.failure.span) for index, run in enumerate(runs) if run.failure and run.failure.kind == "hang"]
    places = {span for _, span in hung}
    may_crash = receding | {
        loop.span
        for label, loop in outline.loops.items()
        if loop.span in places and may_crash_later(loop, outline.function_of(label), outline.calls)
    }
    with suppress(OutOfTime):
        for index in (index for index, span in hung if span in may_crash):
            run = evaluator.run(runs[index].test, steps=steps, ends_at_a_hang=False, deadline=deadline)
            if run.ran_away or not run.failure:
                return
            run.events[-1] = run.failure._replace(component=None, culprit="", is_astray=True)
            runs[index], steps = run, max(steps - run.steps, 1)


def _lost(evaluator: Evaluator, tests: Sequence[Test], deadline: Deadline) -> list[Test]:
    """Those that cannot pass, up to the first of which that is not shown."""
    from .abstract.forecast import cannot_pass

    tried = tests[: tuning.TESTS_FOR_A_FORECAST]
    return list(takewhile(lambda test: cannot_pass(evaluator.program, test, deadline), tried))


def _run_on(evaluator: Evaluator, runs: list[Run], slow: list[int], has_failed: bool, deadline: Deadline) -> None:
    """Give the `slow` runs more steps, until one of them or their share of the time runs out."""
    steps, deadline = tuning.STEPS_ONCE_FAILED, deadline.within(deadline.remaining * tuning.SHARE_FOR_LONG_RUNS)
    for index in slow:
        if has_failed and steps <= tuning.FIRST_TRY_STEPS:
            return
        try:
            run = runs[index] = evaluator.run(runs[index].test, steps=steps if has_failed else None, deadline=deadline)
        except OutOfTime:
            return
        if run.is_undecided:
            return
        steps -= run.steps * has_failed
        has_failed |= run.has_failed
