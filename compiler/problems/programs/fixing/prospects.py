"""Which edits could mend a failing test at all, judged by what each can do to the output.

Most wrong coursework has a space or a line end out of place, which leaves few of the edits to translate and run.
"""

from functools import cache, partial
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.traits import ADDS, DROPS, RESPELLS, REVALUES, Effect
from cfc.execution.programs.runs import Run
from cfc.passes.printable import Printable

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem


class Prospects:
    """Spelling a test takes as long as trying several edits, so none is spelt before an answer depends on it."""

    def __init__(self, problem: "ProgramProblem", deadline: Deadline) -> None:
        self._runs, self._deadline = problem.failing_runs[: tuning.TESTS_TO_SPELL], deadline
        silent = problem.investigation.silent
        self._is_misspelt = bool(silent)
        self._printable = cache(partial(Printable, problem.evaluator.calls, silent))
        self.may_mend_all = cache(self._may_mend_all)
        self.may_mend_one = cache(self._may_mend_one)
        self._can_spell = cache(self._spell)

    def _may_mend_all(self, effect: Effect) -> bool:
        if effect is REVALUES:
            return not self._is_misspelt
        return all(self._may_mend(effect, number) for number in range(len(self._runs)))

    def _may_mend_one(self, effect: Effect) -> bool:
        return any(self._may_mend(effect, number) for number in range(len(self._runs)))

    def _may_mend(self, effect: Effect, number: int) -> bool:
        if effect is ADDS:
            return _may_print_too_little(self._runs[number])
        if effect is DROPS and not _may_print_too_much(self._runs[number]):
            return False
        return effect is RESPELLS or not self._is_misspelt or self._can_spell(number, effect is not REVALUES)

    def _spell(self, number: int, in_any_order: bool) -> bool:
        expected = self._runs[number].test.expected
        return not expected or self._printable(in_any_order=in_any_order).includes(expected, self._deadline)


def _may_print_too_little(run: Run) -> bool:
    texts = _compared(run)
    return texts is None or _is_within(*texts)


def _may_print_too_much(run: Run) -> bool:
    texts = _compared(run)
    return texts is None or run.status is None or _is_within(*texts[::-1])


def _compared(run: Run) -> tuple[bytes, bytes] | None:
    """The output and the expected text, without what may be ignored; None if a pattern decides."""
    test = run.test
    if test.stdout is None or test.segments is not None or test.files_out or not test.comparison.is_literal:
        return None
    if test.comparison.mode == "exact":
        return run.output, test.stdout
    return b"".join(run.output.split()), b"".join(test.stdout.split())


def _is_within(part: bytes, whole: bytes) -> bool:
    """Whether leaving bytes out can turn one into the other."""
    rest = iter(whole)
    return all(byte in rest for byte in part)
