"""The embedded SAT solver, Glucose 4.1, kept in step with a growing formula.

It is called through python-sat's extension module: the wrappers would double the time to add clauses, and are
slow to import.
"""

from collections import deque
from collections.abc import Sequence
from itertools import repeat
from typing import Any, Self

import pysolvers

from cfc.backends.clauses.logic.formula import Formula, Model
from cfc.deadline import Deadline
from cfc.runners import tuning

Glucose = Any


def solve_within(
    glucose: Glucose, assumptions: Sequence[int], deadline: Deadline, conflicts: int | None = None
) -> bool | None:
    """None if the `conflicts` run out."""
    while True:
        deadline.check()
        affordable = deadline.work_left / tuning.WORK_PER_PROPAGATION + 1
        pysolvers.glucose41_pbudget(glucose, int(min(tuning.PROPAGATIONS, affordable)))
        before = _work_done(glucose)
        if conflicts:
            pysolvers.glucose41_cbudget(glucose, conflicts)
        # The last two say to leave Ctrl-C to Python, and to let other threads run.
        result: bool | None = pysolvers.glucose41_solve_lim(glucose, assumptions, 0, 1)
        deadline.spend(_work_done(glucose) - before)
        if conflicts:
            pysolvers.glucose41_cbudget(glucose, -1)
        if result is not None or conflicts:
            return result


def _work_done(glucose: Glucose) -> float:
    counts = pysolvers.glucose41_acc_stats(glucose)
    return float(tuning.WORK_PER_PROPAGATION * counts["propagations"] + tuning.WORK_PER_CONFLICT * counts["conflicts"])


def feed(glucose: Glucose, formula: Formula) -> None:
    formula.check_limits()
    clauses = formula.drain()
    for start in range(0, len(clauses), 100_000):
        formula.deadline.check()
        deque(map(pysolvers.glucose41_add_cl, repeat(glucose), clauses[start : start + 100_000]), maxlen=0)


def model_of(glucose: Glucose) -> Model:
    return Model(pysolvers.glucose41_model(glucose) or [])


def core_of(glucose: Glucose) -> list[int]:
    return list(pysolvers.glucose41_core(glucose) or ())


class SatSolver:
    """
    with SatSolver(formula) as solver:
        if solver.solve([-health]):
            solver.model().holds(literal)
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.glucose = pysolvers.glucose41_new()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pysolvers.glucose41_del(self.glucose)

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        feed(self.glucose, self.formula)
        return bool(solve_within(self.glucose, assumptions, self.formula.deadline))

    def solve_briefly(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        feed(self.glucose, self.formula)
        return solve_within(self.glucose, assumptions, self.formula.deadline, conflicts)

    def solve_exactly(self, assumptions: Sequence[int] = ()) -> bool:
        """Solve, adding the formula's postponed detail only while it stays satisfiable."""
        while self.solve(assumptions):
            if not self.formula.refine():
                return True
        return False

    def model(self) -> Model:
        return model_of(self.glucose)

    def core(self) -> list[int]:
        return core_of(self.glucose)
