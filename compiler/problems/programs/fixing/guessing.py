"""The stages of the search for fixes that guess whole statements at gaps."""

import heapq
import math
from collections.abc import Iterable, Iterator
from functools import cached_property

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.guesses.assignments import assignments
from cfc.edits.guesses.guards import base_cases, guards, special_cases
from cfc.edits.guesses.place import Guess
from cfc.ir.components import Component

from .reach import gaps_entered, gaps_in_time
from .trials import Fixer, Trial

# One item for each guess that is run, so that the caller can stop between any two.
_Trials = Iterator[Trial | None]


class Guessing:
    def __init__(self, fixer: Fixer, size_factor: float, deadline: Deadline) -> None:
        self.fixer = fixer
        self.work = tuning.WORK_FOR_GUESSES * size_factor
        self.deadline = deadline

    @cached_property
    def gaps(self) -> list[Component]:
        problem = self.fixer.problem
        return [problem.components[gap] for gap in gaps_in_time(problem, self.fixer.prober, self.deadline)]

    def base_cases(self) -> _Trials:
        problem = self.fixer.problem
        gaps = (problem.components[gap] for gap in gaps_entered(problem))
        return self._run(guess for gap in gaps for guess in base_cases(self.fixer.editor, gap))

    def checks(self) -> _Trials:
        checks = (guess for gap in self.gaps for guess in special_cases(self.fixer.editor, gap))
        return self._run(checks, tuning.MOST_CHECKS)

    def ending_an_anomaly(self) -> _Trials:
        return self._run(guess for guess in self._statements if guess.ends_an_anomaly)

    def others(self, least_likelihood: int) -> _Trials:
        return self._run(g for g in self._statements if g.likelihood >= least_likelihood and not g.ends_an_anomaly)

    @cached_property
    def _statements(self) -> list[Guess]:
        editor, reads = self.fixer.editor, self.fixer.reads
        every = [guess for gap in self.gaps for kind in (assignments, guards) for guess in kind(editor, reads, gap)]
        self.deadline.spend(tuning.WORK_PER_GUESS * len(every))
        return every

    def _run(self, due: Iterable[Guess], most: int = tuning.MOST_GUESSES) -> _Trials:
        """The least odd first, up to those that are much odder than one that passes."""
        fixer, deadline = self.fixer, self.deadline
        if not (best := heapq.nsmallest(most, due, key=lambda guess: guess.oddness)):
            return
        oddest, work = math.inf, self.work
        verdicts = fixer.guessed(best, deadline)
        for guess in best:
            start = deadline.work
            if guess.oddness > oddest or work < 0:
                return
            trial = fixer.verified(guess.as_edit(fixer.editor), deadline) if next(verdicts, False) else None
            if trial:
                oddest = min(oddest, guess.oddness + tuning.ODDER_THAN_A_FIX)
            work -= deadline.work - start
            yield trial
