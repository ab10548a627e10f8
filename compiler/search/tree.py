"""Reiter's tree of candidates, cheapest first.

A refuted candidate fails in the same way with any components added that its runs never reach. So its children add one
that is reached, and every minimal diagnosis is a node.
"""

import heapq
import math
from collections.abc import Iterable
from itertools import count

from cfc.ir.components import Candidate, Site
from cfc.problems.programs.problem import ProgramProblem

from .ledger import Ledger


class Tree:
    """Every diagnosis has one of the `roots`. A node that a turn left open is `stalled`."""

    def __init__(self, problem: ProgramProblem, ledger: Ledger, roots: Iterable[int]) -> None:
        self.problem = problem
        self.ledger = ledger
        self.cheapest = min(map(problem.weight, problem.suspects), default=0)
        self.order = count()
        self.singles = [(problem.weight(root), next(self.order), frozenset([Site(root)])) for root in roots]
        heapq.heapify(self.singles)
        self.sets: list[tuple[int, int, Candidate]] = []
        # Children are made only once the search has come to their cost.
        self.parents: list[tuple[int, int, Candidate]] = []
        self.stalled: dict[Candidate, int] = {}
        self.seen: set[Candidate] = set()

    def lower_bound(self, *, of_singles: bool = False) -> float:
        """No diagnosis that has not been found costs less."""
        queues = [self.singles] if of_singles else [self.singles, self.sets, self.parents]
        stalled = (cost for node, cost in self.stalled.items() if len(node) == 1 or not of_singles)
        return min((*(queue[0][0] for queue in queues if queue), *stalled), default=math.inf)

    def fresh(self, limit: float, *, only_singles: bool = False) -> Candidate | None:
        """The cheapest that has had no turn, if it costs no more than the limit."""
        while (
            not only_singles
            and self.parents
            and self.parents[0][0] <= min(limit, self.sets[0][0] if self.sets else limit)
        ):
            self._branch(heapq.heappop(self.parents)[-1])
        queues = [
            queue for queue in (self.singles, self.sets)[: 1 if only_singles else 2] if queue and queue[0][0] <= limit
        ]
        return heapq.heappop(min(queues, key=lambda queue: queue[0][0]))[-1] if queues else None

    def close(self, node: Candidate) -> None:
        """After its turn, with what the ledger now says."""
        self.stalled.pop(node, None)
        if node in self.ledger.refutations:
            heapq.heappush(self.parents, (self.problem.cost(node) + self.cheapest, next(self.order), node))
        elif node not in self.ledger.diagnoses:
            self.stalled[node] = self.problem.cost(node)

    def _branch(self, node: Candidate) -> None:
        problem, cost = self.problem, self.problem.cost(node)
        refutation = self.ledger.refutation(node)
        for component in sorted(problem.suspects & refutation.reached) if refutation else ():
            total = cost + problem.weight(component)
            if (
                total <= self.ledger.best_cost
                and (child := node | {Site(component)}) not in self.seen
                and child != node
            ):
                self.seen.add(child)
                heapq.heappush(self.sets, (total, -next(self.order), child))
