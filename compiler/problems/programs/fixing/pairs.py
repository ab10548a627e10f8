"""Fixes of two places, where neither edit need mend a test alone.

An edit makes *headway* if failing runs get further with it. Those that make most are kept in turn, and every other
edit is tried on top.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.editor import Edit
from cfc.errors import InputError
from cfc.execution.programs.runs import Run
from cfc.frontends.c.lowering.context import Variants
from cfc.problems.programs.steering import miss_of

from .judging import Runner
from .trials import Fixer, with_variant


class Pairs:
    """The `edits` are variants, the likeliest first."""

    def __init__(self, fixer: Fixer, edits: Sequence[Edit], deadline: Deadline) -> None:
        self.fixer = fixer
        self.deadline = deadline
        in_order = sorted(edits, key=lambda edit: edit.component.id)
        numbers = {edit: number for number, edit in enumerate(in_order, 1)}
        self.numbers = {edit: numbers[edit] for edit in edits}
        self.variants = fixer.parser.variants(in_order)
        self.failing = [(run, _merit(run)) for run in fixer.problem.failing_runs[: tuning.FIRST_TESTS]]

    def search(self) -> Iterator[list[Edit]]:
        """A pair that passes, or nothing, for each edit that is tried. So the caller can stop between any two."""
        headway: dict[Edit, float] = {}
        for edit, run in self._runners(self.variants):
            headway[edit] = self._headway(run) if edit.tokens else 0
            yield []
        for first in _most_promising(headway):
            root = self.fixer.editor.root(first.component)
            kept = [(0, node) for number, node in self.variants.get(root, ()) if number == self.numbers[first]]
            for second, run in self._runners(self.variants | {root: kept}):
                is_a_fix = _are_apart(first, second) and self.fixer.passes_with([first, second], run, self.deadline)
                yield [first, second] * is_a_fix

    def _runners(self, variants: Variants) -> Iterator[tuple[Edit, Runner]]:
        try:
            evaluator = self.fixer.evaluator_with(variants, self.deadline)
        except InputError:
            return
        for edit, number in self.numbers.items():
            yield edit, with_variant(evaluator, number)

    def _headway(self, run: Runner) -> float:
        """There is none if a test gets worse."""
        judge, total = self.fixer.judge, 0.0
        for original, merit in self.failing:
            gain = _merit(judge.rerun(run, original, self.deadline)) - merit
            if gain < 0:
                return 0
            total += gain
        passing = judge.passing[: tuning.FIRST_TESTS] if total else []
        results = (judge.rerun(run, original, self.deadline) for original in passing)
        return total if all(result and result.passed for result in results) else 0


def _merit(run: Run | None) -> float:
    """From 0 to 1: how much of its output is right, and whether it is free of undefined behaviour and hangs."""
    if run is None or run.passed:
        return run is not None
    is_sound = run.failure is None or run.failure.kind == "stopped"
    return (min(miss_of(run).right / (len(run.test.stdout or b"") + 1), 1) + is_sound / 2) / 2


def _most_promising(headway: dict[Edit, float]) -> list[Edit]:
    """Each component's best comes before any second best."""
    taken: Counter[int] = Counter()
    turns = {}
    for edit in sorted(filter(headway.get, headway), key=lambda edit: -headway[edit]):
        turns[edit] = taken[edit.component.id]
        taken[edit.component.id] += 1
    return sorted(turns, key=turns.__getitem__)[: tuning.FIRST_HALVES]


def _are_apart(first: Edit, second: Edit) -> bool:
    whole = first.component.span
    return all(
        span.source is not whole.source or span.end <= whole.start or whole.end <= span.start
        for span, _ in second.changes
    )
