"""Inputs like those of the tests, on which a fix shows whether it only suits the suite."""

import random
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.programs.evaluator import Evaluator
from cfc.observations.programs.tests import Test

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem

_PART = re.compile(rb"(?<![\w.-])-?[0-9]{1,9}(?![\w.])|[^\s0-9.]")


class Conduct(NamedTuple):
    """What a program prints on the varied inputs, and whether it goes wrong on one."""

    is_fragile: bool = False
    outputs: tuple[bytes, ...] = ()


class Variations:
    """Those on which the reference, or else the original, runs well."""

    def __init__(self, problem: "ProgramProblem") -> None:
        self.problem = problem
        self._tests: list[Test] | None = None

    def conduct_of(self, evaluator: Evaluator, deadline: Deadline) -> Conduct:
        if self._tests is None:
            self._tests = list(self._well_run(deadline))
        steps = tuning.STEPS_FOR_A_TRIAL * tuning.TRIAL_FACTOR
        try:
            runs = [evaluator.run(test, steps=steps, is_trial=True, deadline=deadline) for test in self._tests]
        except InputError:
            return Conduct(is_fragile=True)
        return Conduct(any(run.has_failed for run in runs), tuple(b" ".join(run.output.split()) for run in runs))

    def _well_run(self, deadline: Deadline) -> Iterator[Test]:
        reference = self.problem.reference
        for test in _varied([run.test for run in self.problem.runs]):
            with suppress(InputError):
                run = (reference or self.problem.evaluator).run(test, steps=tuning.STEPS_FOR_A_TRIAL, deadline=deadline)
                if run.passed and not run.events:
                    yield replace(test, stdout=run.output) if reference else test


def _varied(tests: Sequence[Test]) -> list[Test]:
    """One number or letter changes, within what the suite has in that place.

    Where inputs differ in length, or are long, the first is left alone, since it mostly counts the others.
    """
    generator, found = random.Random(0), {}
    short = [(test, list(_PART.finditer(test.stdin))) for test in tests if len(test.stdin) < tuning.LONGEST_VARIED]
    short = [(test, parts) for test, parts in short if parts]
    is_counted = len({len(parts) for _, parts in short}) > 1
    for _ in range(2 * tuning.VARIED_INPUTS if short else 0):
        test, parts = generator.choice(short)
        if len(parts) <= (first := int(is_counted or len(parts) > 3)):
            continue
        place = generator.randrange(first, len(parts))
        own = parts[place]
        seen = [others[place][0] for _, others in short if place < len(others)] + [part[0] for part in parts[1:]] * (
            place > 2
        )
        alike = [text for text in seen if text[-1:].isdigit() == own[0][-1:].isdigit()]
        other = generator.choice(alike)
        if other[-1:].isdigit() and generator.getrandbits(1):
            values = list(map(int, alike))
            other = b"%d" % min(max(int(own[0]) + generator.choice((-2, -1, 1, 2)), min(values)), max(values))
        stdin = test.stdin[: own.start()] + other + test.stdin[own.end() :]
        found[stdin] = replace(test, stdin=stdin, stdout=None, exit=None, segments=None, files_out={})
    known = {test.stdin for test in tests}
    return [test for stdin, test in found.items() if stdin not in known][: tuning.VARIED_INPUTS]
