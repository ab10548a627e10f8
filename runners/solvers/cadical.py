"""CaDiCaL 1.5.3, kept in step with a growing formula. It beats Glucose on long proofs."""

from collections import deque
from collections.abc import Sequence

from pysat.solvers import Cadical153

from cfc.backends.clauses.logic.formula import Formula, Model
from cfc.runners import tuning


class Cadical:
    """It cannot be interrupted, so each call ends after some conflicts: an `effort` over the number of clauses."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.solver = Cadical153()

    def close(self) -> None:
        self.solver.delete()

    def solve_briefly(self, assumptions: Sequence[int], effort: int) -> bool | None:
        """None if there is no answer yet. What it has learnt is kept."""
        self.formula.check_limits()
        deque(map(self.solver.add_clause, self.formula.drain()), maxlen=0)
        self.solver.conf_budget(max(100, effort // self.formula.size))
        before = self._propagations
        status: bool | None = self.solver.solve_limited(assumptions)
        self.formula.deadline.spend(tuning.WORK_PER_PROPAGATION * (self._propagations - before))
        return status

    def model(self) -> Model:
        return Model(self.solver.get_model())

    def core(self) -> list[int]:
        return list(self.solver.get_core() or ())

    @property
    def _propagations(self) -> int:
        return int(self.solver.accum_stats()["propagations"])
