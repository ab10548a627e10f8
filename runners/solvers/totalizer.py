"""A unary counter on a given tree, whose clauses are made only for the counts that are asked about."""

import random
from collections.abc import Container, Sequence

from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula
from cfc.runners import tuning

# Pairs of earlier nodes of a tree: first come the leaves, then the result of each merge.
Merges = Sequence[tuple[int, int]]


class Totalizer:
    def __init__(self, formula: Formula, leaves: Sequence[int], merges: Merges) -> None:
        self.formula = formula
        self.leaves, self.merges = leaves, merges
        self.height = 0
        # For each node, the literals that are implied by a count of at least 0, 1, 2, ...
        self.counts = [[TRUE, leaf] for leaf in leaves] + [[TRUE] for _ in merges]

    def at_least(self, count: int) -> int:
        if count > self.height:
            self._raise_to(count + tuning.LEVELS_AT_A_TIME)
        root = self.counts[-1] if self.counts else [TRUE]
        return root[count] if count < len(root) else FALSE

    def none_but(self, places: Container[int]) -> list[int]:
        """Literals that make all leaves false but those at one or more `places`. Being few, they keep lemmas short."""
        self.at_least(1)
        is_open = [place in places for place in range(len(self.leaves))]
        closed: list[int] = []
        for pair in self.merges:
            is_open.append(is_open[pair[0]] or is_open[pair[1]])
            closed += [node for node in pair if is_open[-1] and not is_open[node]]
        return [-self.counts[node][1] for node in reversed(closed)]

    def shuffled(self, generator: random.Random) -> list[int]:
        """The places of the leaves, in one of the orders that keep those of each subtree together."""
        order, pending = [], [len(self.counts) - 1]
        while pending:
            if (node := pending.pop()) < len(self.leaves):
                order.append(node)
            else:
                pending += self.merges[node - len(self.leaves)][:: generator.choice((1, -1))]
        return order

    def _raise_to(self, height: int) -> None:
        self.height = height
        for total, (a, b) in zip(self.counts[len(self.counts) - len(self.merges) :], self.merges, strict=True):
            left, right = self.counts[a], self.counts[b]
            for count in range(len(total), min(height, len(left) + len(right) - 2) + 1):
                total.append(-self.formula.fresh())
                for part in range(max(0, count - len(right) + 1), min(count, len(left) - 1) + 1):
                    self.formula.require(-left[part], -right[count - part], total[count])
