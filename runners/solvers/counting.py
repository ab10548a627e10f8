"""MaxSAT with equal weights by counting: is there a model with k soft literals false, for k = 0, 1, 2, ...?

Each "no" is a proof by cases over where the k could lie. If the counter adds up literals that can stand in
for one another first, its inner sums let the solver learn "two anywhere in here" once, instead of once for
each pair. With such a tree this is many times faster than following cores, once those grow large.
"""


import pysolvers
from pysat.solvers import Solver

from cfc.backends.clauses.logic.formula import Model
from cfc.runners import tuning

from .maxsat import Optimiser, Solution
from .totalizer import Totalizer


class CountingOptimiser(Optimiser):
    """`counter` counts the false soft literals, of which every model is known to have `lower_bound`."""

    def __init__(self, counter: Totalizer, lower_bound: int) -> None:
        super().__init__(counter.formula)
        self.counter = counter
        self.bound = lower_bound
        self.solver = Solver(name="cadical153")

    def __exit__(self, *_: object) -> None:
        self.solver.delete()

    @property
    def lower_bound(self) -> int:
        return self.bound

    def solve(self, soft: dict[int, int], ceiling: float) -> Solution | None:
        while self.bound <= min(ceiling, len(soft)):
            more = self.counter.at_least(self.bound + 1)
            if self._is_satisfiable(-more):
                return Solution(Model(pysolvers.cadical153_model(self.solver.solver.cadical)), True)
            self.formula.require(more)
            self.bound += 1
            self.cores += 1
        return None

    def _is_satisfiable(self, assumption: int) -> bool:
        self.solver.append_formula(self.formula.drain())
        while True:
            self.formula.deadline.check()
            self.solver.conf_budget(max(100, tuning.WORK_PER_CALL // self.formula.size))
            # Straight to the extension module, whose last argument keeps it from taking over Ctrl-C.
            if status := pysolvers.cadical153_solve_lim(self.solver.solver.cadical, [assumption], 0):
                return bool(status > 0)
