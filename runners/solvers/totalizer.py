"""A unary counter on a given tree, whose clauses are made only for the counts that are asked about."""

from collections.abc import Sequence

from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula
from cfc.runners import tuning

# Pairs of earlier nodes of a tree: first come the leaves, then the result of each merge.
Merges = Sequence[tuple[int, int]]


class Totalizer:
    def __init__(self, formula: Formula, leaves: Sequence[int], merges: Merges) -> None:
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
