"""Tests that were saved on Windows, where the program may or may not expect that."""

from collections.abc import Sequence
from dataclasses import replace

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.evaluator import Evaluator
from cfc.observations.programs.tests import Test


def as_the_program_needs(tests: Sequence[Test], evaluator: Evaluator, deadline: Deadline) -> list[Test]:
    """With the line ends of Unix, unless the program does better with those of Windows in its output, or in both."""
    from_windows = {test: None for test in tests if 0 < _ends(test, b"\r\n") == _ends(test, b"\n")}
    sample = sorted(from_windows, key=lambda test: len(test.stdin))[: tuning.TESTS_TO_TRY]

    def saved(test: Test, fields: tuple[str, ...]) -> Test:
        changes = {name: getattr(test, name).replace(b"\r\n", b"\n") for name in fields if test in from_windows}
        return replace(test, **changes) if changes else test

    def success(fields: tuple[str, ...]) -> tuple[int, int]:
        runs = [evaluator.run(saved(test, fields), steps=tuning.FIRST_TRY_STEPS, deadline=deadline) for test in sample]
        right = (run.output[: run.test.expected.follow(0, run.output)[1]] for run in runs if run.test.expected)
        return sum(run.passed for run in runs), sum(text.count(b"\n") for text in right)

    best = max([("stdin", "stdout"), ("stdin",), ()], key=success)
    return [saved(test, best) for test in tests]


def _ends(test: Test, line_end: bytes) -> int:
    return (test.stdout or b"").count(line_end)
