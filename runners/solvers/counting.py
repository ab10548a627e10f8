"""MaxSAT with equal weights by counting: is there a model with k soft literals false, for k = 0, 1, 2, ...?

Each "no" is a proof by cases over where the k could lie. If the counter adds up literals that can stand in
for one another first, its inner sums let the solver learn "two anywhere in here" once, instead of once for
each pair. With such a tree this is many times faster than following cores, once those grow large.
"""

from collections.abc import Callable

from cfc.runners import tuning

from .cadical import Cadical
from .maxsat import Optimiser, Solution
from .totalizer import Totalizer


class CountingOptimiser(Optimiser):
    """`counter` counts the false soft literals, of which every model is known to have `lower_bound`.

    Before each brief call of the solver, `meanwhile` is told the bound and has a turn with it.
    """

    def __init__(self, counter: Totalizer, lower_bound: int) -> None:
        super().__init__(counter.formula)
        self.counter = counter
        self.bound = lower_bound
        self.meanwhile: Callable[[int], None] = lambda bound: None
        self.solver = Cadical(self.formula)

    def __exit__(self, *_: object) -> None:
        self.solver.close()

    @property
    def lower_bound(self) -> int:
        return self.bound

    def solve(self, soft: dict[int, int], ceiling: float) -> Solution | None:
        while self.bound <= min(ceiling, len(soft)):
            self.meanwhile(self.bound)
            more = self.counter.at_least(self.bound + 1)
            if is_satisfiable := self.solver.solve_briefly([-more], tuning.EFFORT_FOR_A_PROOF):
                return Solution(self.solver.model(), True)
            if is_satisfiable is False:
                self.formula.require(more)
                self.bound += 1
                self.cores += 1
        return None
