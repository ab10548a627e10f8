"""The embedded SAT solver, Glucose 4.1, kept in step with a growing formula."""

from collections import deque
from collections.abc import Sequence
from typing import Any, Self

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
        glucose.prop_budget(int(min(tuning.PROPAGATIONS, affordable)))
        before = _work_done(glucose)
        if conflicts:
            glucose.conf_budget(conflicts)
        # That leaves Ctrl-C to Python, and lets other threads run.
        result: bool | None = glucose.solve_limited(assumptions, expect_interrupt=True)
        deadline.spend(_work_done(glucose) - before)
        if conflicts:
            glucose.conf_budget(-1)
        if result is not None or conflicts:
            return result


def _work_done(glucose: Glucose) -> float:
    counts = glucose.accum_stats()
    return float(tuning.WORK_PER_PROPAGATION * counts["propagations"] + tuning.WORK_PER_CONFLICT * counts["conflicts"])


def feed(glucose: Glucose, formula: Formula) -> None:
    formula.check_limits()
    clauses = formula.drain()
    for start in range(0, len(clauses), 100_000):
        formula.deadline.check()
        deque(map(glucose.add_clause, clauses[start : start + 100_000]), maxlen=0)


def model_of(glucose: Glucose) -> Model:
    return Model(glucose.get_model() or [])


def core_of(glucose: Glucose) -> list[int]:
    return list(glucose.get_core() or ())


class SatSolver:
    """
    with SatSolver(formula) as solver:
        if solver.solve([-health]):
            solver.model().holds(literal)
    """

    def __init__(self, formula: Formula) -> None:
        # It is slow to import, and many searches need no solver.
        from pysat.solvers import Glucose4

        self.formula = formula
        self.glucose = Glucose4()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.glucose.delete()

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
