"""CaDiCaL 1.5.3, kept in step with a growing formula. It beats Glucose on long proofs."""

from collections import deque
from collections.abc import Sequence
from itertools import repeat

import pysolvers

from cfc.backends.clauses.logic.formula import Formula, Model
from cfc.runners import tuning


class Cadical:
    """It cannot be interrupted, so each call ends after some conflicts: an `effort` over the number of clauses."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.handle = pysolvers.cadical153_new()

    def close(self) -> None:
        pysolvers.cadical153_del(self.handle, None)

    def solve_briefly(self, assumptions: Sequence[int], effort: int) -> bool | None:
        """None if there is no answer yet. What it has learnt is kept."""
        self.formula.check_limits()
        deque(map(pysolvers.cadical153_add_cl, repeat(self.handle), self.formula.drain()), maxlen=0)
        pysolvers.cadical153_cbudget(self.handle, max(100, effort // self.formula.size))
        before = self._propagations
        # The last argument keeps it from taking over Ctrl-C.
        status = pysolvers.cadical153_solve_lim(self.handle, assumptions, 0)
        self.formula.deadline.spend(tuning.WORK_PER_PROPAGATION * (self._propagations - before))
        return bool(status > 0) if status else None

    def model(self) -> Model:
        return Model(pysolvers.cadical153_model(self.handle))

    def core(self, assumptions: Sequence[int]) -> list[int]:
        return list(pysolvers.cadical153_core(self.handle, assumptions) or ())

    @property
    def _propagations(self) -> int:
        return int(pysolvers.cadical153_acc_stats(self.handle)["propagations"])
