"""Which edits could mend a failing test at all, judged by what each can do to the output.

Most wrong coursework has a space or a line end out of place, which leaves few of the edits to translate and run.
"""

from collections.abc import Collection
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.traits import ADDS, DROPS, REORDERS, REVALUES, Effect
from cfc.execution.programs.runs import Run
from cfc.problems.programs.bases import misspelt

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem


class Prospects:
    def __init__(self, problem: "ProgramProblem", deadline: Deadline) -> None:
        runs, silent = problem.failing_runs[: tuning.TESTS_TO_SPELL], problem.investigation.silent
        unspelt = set(misspelt(problem, silent, deadline)) if silent else set()
        in_no_order = set(misspelt(problem, silent, deadline, in_any_order=True)) if unspelt else set()
        self._count = len(runs)
        # The tests that each effect cannot mend.
        self._beyond: dict[Effect, Collection[int]] = {
            REVALUES: unspelt,
            REORDERS: in_no_order,
            DROPS: in_no_order.union(number for number, run in enumerate(runs) if not _may_print_too_much(run)),
            ADDS: [number for number, run in enumerate(runs) if not _may_print_too_little(run)],
        }

    def may_mend_all(self, effect: Effect) -> bool:
        return not self._beyond.get(effect)

    def may_mend_one(self, effect: Effect) -> bool:
        return len(self._beyond.get(effect, ())) < self._count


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
