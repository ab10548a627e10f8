"""The embedded MaxSAT solver: python-sat's RC2, on our own variables and under our time limits."""

from collections.abc import Sequence
from typing import Any

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from cfc.backends.clauses.logic.formula import Formula
from cfc.runners import tuning

from .maxsat import Optimiser, Solution
from .sat import core_of, feed, model_of, solve_within


class OutOfConflicts(Exception):
    pass


class _TooCostly(Exception):
    pass


class EmbeddedRC2(Optimiser):
    """RC2 keeps its cores from call to call, since more clauses cannot make them satisfiable.

    Given a number of `conflicts`, it raises `OutOfConflicts` soon after it has met that many in all.
    """

    def __init__(self, formula: Formula, conflicts: int | None = None) -> None:
        super().__init__(formula)
        self.rc2 = _RC2(self, conflicts)
        self.known: set[int] = set()

    def __exit__(self, *_: object) -> None:
        self.rc2.delete()

    @property
    def lower_bound(self) -> int:
        return int(self.rc2.cost)

    def solve(self, soft: dict[int, int], ceiling: float) -> Solution | None:
        rc2, formula = self.rc2, self.formula
        feed(rc2.glucose, formula)
        for literal in soft:
            if literal not in self.known:
                self.known.add(literal)
                rc2.add_clause([literal], weight=soft[literal])
        # RC2's own variables are numbered among the formula's, so that no clause needs translating.
        rc2.pool.top, rc2.ceiling = formula.variables, ceiling
        try:
            return Solution(model_of(rc2.glucose), True) if rc2.compute_() else None
        except _TooCostly:
            return None
        finally:
            formula.variables = rc2.pool.top


class _RC2(RC2):  # type: ignore[misc]
    """RC2 has no public way to share a formula's variables or to limit each call, hence the private methods."""

    def __init__(self, owner: Optimiser, conflicts: int | None) -> None:
        super().__init__(WCNF(), solver="glucose4", exhaust=True, minz=True)
        self.owner = owner
        self.glucose = self.oracle.solver
        self.conflicts = conflicts
        self.ceiling = 0.0

    def _map_extlit(self, literal: int) -> int:
        return literal

    def _call_oracle(self, assumptions: Sequence[int] = (), expect_interrupt: bool = False) -> Any:
        if self.cost > self.ceiling:
            raise _TooCostly
        while self.conflicts is None or self.oracle.accum_stats()["conflicts"] < self.conflicts:
            if (
                result := solve_within(self.glucose, assumptions, self.owner.formula.deadline, self.conflicts)
            ) is not None:
                return result
        raise OutOfConflicts

    def minimize_core(self) -> None:
        """Unlike RC2's own, this also drops whatever each smaller core leaves out."""
        self.owner.cores += 1
        needed: list[int] = []
        pending: list[int] = sorted(self.core, key=self.wght.get, reverse=True)  # type: ignore[has-type]
        affordable = tuning.WORK_TO_SHRINK_A_CORE // self.owner.formula.variables
        for _ in range(min(affordable, tuning.TRIES_TO_SHRINK_A_CORE)):
            if not pending or len(needed) + len(pending) == 1:
                break
            literal = pending.pop()
            result = solve_within(
                self.glucose, needed + pending, self.owner.formula.deadline, tuning.CONFLICTS_TO_SHRINK_A_CORE
            )
            if result is False:
                smaller = set(core_of(self.glucose))
                pending = [other for other in pending if other in smaller]
            else:
                needed.append(literal)
                if result is None:
                    break
        self.core = needed + pending
