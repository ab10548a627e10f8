"""MaxSAT over a formula that grows between calls."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

from cfc.backends.clauses.logic.formula import Formula, Model


class Solution(NamedTuple):
    model: Model
    is_optimal: bool


class Optimiser(ABC):
    """`cores` counts the unsatisfiable cores met, where the solver tells."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.cores = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        return None

    @abstractmethod
    def solve(self, soft: dict[int, int], ceiling: float) -> Solution | None:
        """The cheapest model, given the weights of soft literals, which may only grow in number.

        None if there is none, and perhaps also if every model costs more than `ceiling`.
        """

    @property
    def lower_bound(self) -> int:
        return 0
