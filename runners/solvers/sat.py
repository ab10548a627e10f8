"""The embedded SAT solver, kept in step with a growing formula."""

from collections import deque
from collections.abc import Sequence
from itertools import repeat
from typing import Any, Self

import pysolvers
from pysat.solvers import Solver

from cfc.deadline import Deadline
from cfc.encoding.formula import Formula, Model

ENGINE, _ADD_CLAUSE = "glucose4", pysolvers.glucose41_add_cl
# The solver returns to look at the clock after this much work. It keeps what it has learnt.
_PROPAGATIONS = 2_000_000


def solve_within(
    solver: Any, assumptions: Sequence[int], deadline: Deadline, conflicts: int | None = None
) -> bool | None:
    """None if the `conflicts` run out."""
    while True:
        deadline.check()
        solver.prop_budget(_PROPAGATIONS)
        if conflicts:
            solver.conf_budget(conflicts)
        # Expecting an interrupt keeps python-sat from taking over Ctrl-C.
        result: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
        if conflicts:
            solver.conf_budget(-1)
        if result is not None or conflicts:
            return result


def feed(solver: Any, formula: Formula) -> None:
    clauses = formula.drain()
    for start in range(0, len(clauses), 100_000):
        formula.deadline.check()
        # Straight to the extension module: python-sat's wrappers would double the time.
        deque(map(_ADD_CLAUSE, repeat(solver.solver.glucose), clauses[start : start + 100_000]), maxlen=0)


class SatSolver:
    """
    with SatSolver(formula) as solver:
        if solver.solve([-health]):
            solver.model().holds(literal)
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.solver = Solver(name=ENGINE)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.solver.delete()

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        feed(self.solver, self.formula)
        return bool(solve_within(self.solver, assumptions, self.formula.deadline))

    def solve_exactly(self, assumptions: Sequence[int] = ()) -> bool:
        """Solve, adding the formula's postponed detail only while it stays satisfiable."""
        while self.solve(assumptions):
            if not self.formula.refine():
                return True
        return False

    def model(self) -> Model:
        return Model(self.solver.get_model())

    def core(self) -> list[int]:
        return list(self.solver.get_core() or ())
