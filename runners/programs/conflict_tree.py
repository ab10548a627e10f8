"""Reiter's tree of candidates, each checked on its own.

A refuted candidate fails in the same way with any components added that its run never reaches. So its children
add one that is reached, and every minimal diagnosis is a node. One check folds to a small formula, so a few
thousand of them are often done long before a formula with everything relaxed is solved.
"""

import math
from collections.abc import Callable, Collection

from cfc.errors import LimitError, OutOfTime
from cfc.ir.components import Site
from cfc.runners import tuning
from cfc.runners.algorithms.search import Search

from .checker import ProgramChecker

_Node = tuple[int, ...]


class ConflictTree:
    """Every diagnosis has one of the `roots`. A node that is hard to check is `stalled`, to get a longer turn.

    `before_a_turn` is told how long each will be.
    """

    def __init__(
        self, search: Search, checker: ProgramChecker, roots: Collection[int], before_a_turn: Callable[[float], None]
    ) -> None:
        self.before_a_turn = before_a_turn
        self.search = search
        self.checker = checker
        self.seen: set[_Node] = set()
        self.pending: dict[int, list[_Node]] = {}
        self.stalled: list[tuple[float, int, _Node]] = []
        self.checks, self.work = 0, 0.0
        self._branch((), 0, roots)

    def has_covered(self, reach: float) -> bool:
        cheapest = self._cheapest()
        return cheapest == math.inf or cheapest > min(reach, self.search.best_cost)

    def work_to_cover(self, reach: float) -> float:
        """An estimate, which leaves out the nodes that are yet to be made."""
        limit = min(reach, self.search.best_cost)
        waiting = sum(len(nodes) for cost, nodes in self.pending.items() if cost <= limit)
        turns = sum(turn for turn, cost, _ in self.stalled if cost <= limit)
        return waiting * self.work / max(1, self.checks) + turns

    def is_over(self, reach: float) -> bool:
        return self.has_covered(reach) or self.search.has_enough

    def advance(self, reach: float, work: float) -> bool:
        """Whether it is over within about that much."""
        deadline = self.search.deadline.allowing(work)
        while deadline.work_left and not self.is_over(reach):
            self._step(reach)
        return self.is_over(reach)

    def _step(self, reach: float) -> None:
        """Check one more node, unless it takes too long."""
        search = self.search
        turn, cost, node = self._next(min(reach, search.best_cost))
        self.before_a_turn(turn)
        candidate, start = frozenset(map(Site, node)), search.deadline.work
        search.deadline.spend(tuning.WORK_PER_NODE)
        try:
            if self.checker.refute(candidate, search.deadline.allowing(turn)):
                self._branch(node, cost, self.checker.prober.refutations[candidate].reached)
            else:
                search.counts["correction_sets"] += 1
                search.record(candidate)
        except (OutOfTime, LimitError) as error:
            self.stalled.append((4 * turn, cost, node))
            search.deadline.check()
            if isinstance(error, LimitError):
                raise
        self.checks += 1
        self.work += search.deadline.work - start
        search.bound_below(min(self._cheapest(), search.best_cost))

    def _cheapest(self) -> float:
        return min((*self.pending, *(cost for _, cost, _ in self.stalled)), default=math.inf)

    def _next(self, limit: float) -> tuple[float, int, _Node]:
        cost = min(self.pending, default=None)
        if cost is None or cost > limit:
            entry = min(entry for entry in self.stalled if entry[1] <= limit)
            self.stalled.remove(entry)
            return entry
        node = self.pending[cost].pop()
        if not self.pending[cost]:
            del self.pending[cost]
        return tuning.FIRST_TURN, cost, node

    def _branch(self, node: _Node, cost: int, reached: Collection[int]) -> None:
        problem = self.search.problem
        for component in sorted(problem.suspects.intersection(reached).difference(node)):
            total = cost + problem.weight(component)
            if total <= self.search.best_cost and (child := tuple(sorted((*node, component)))) not in self.seen:
                self.seen.add(child)
                self.pending.setdefault(total, []).append(child)
