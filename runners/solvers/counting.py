"""MaxSAT with equal weights by counting: is there a model with k soft literals false, for k = 0, 1, 2, ...?

Each "no" is a proof by cases over where the k could lie. If the counter adds up literals that can stand in
for one another first, its inner sums let the solver learn "two anywhere in here" once, instead of once for
each pair. With such a tree this is many times faster than following cores, once those grow large.
"""

from collections.abc import Sequence

import pysolvers
from pysat.solvers import Solver

from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula, Model
from cfc.runners import tuning

from .maxsat import Optimiser, Solution


class Totalizer:
    """A unary counter. `merges` are pairs of earlier nodes: first come the leaves, then the result of each merge."""

    def __init__(self, formula: Formula, leaves: Sequence[int], merges: Sequence[tuple[int, int]]) -> None:
        self.formula = formula
        self.merges = merges
        self.height = 0
        # For each node, the literals that are implied by a count of at least 0, 1, 2, ...
        self.counts = [[TRUE, leaf] for leaf in leaves] + [[TRUE] for _ in merges]

    def at_least(self, count: int) -> int:
        if count > self.height:
            self._raise_to(count + tuning.LEVELS_AT_A_TIME)
        root = self.counts[-1] if self.counts else [TRUE]
        return root[count] if count < len(root) else FALSE

    def _raise_to(self, height: int) -> None:
        self.height = height
        for total, (a, b) in zip(self.counts[len(self.counts) - len(self.merges) :], self.merges, strict=True):
            left, right = self.counts[a], self.counts[b]
            for count in range(len(total), min(height, len(left) + len(right) - 2) + 1):
                total.append(-self.formula.fresh())
                for part in range(max(0, count - len(right) + 1), min(count, len(left) - 1) + 1):
                    self.formula.require(-left[part], -right[count - part], total[count])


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
