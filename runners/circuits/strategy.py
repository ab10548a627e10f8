"""How a circuit is diagnosed."""

from contextlib import suppress

from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.ir.components import Site
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners.algorithms.search import Search
from cfc.runners.algorithms.strategy import Strategy
from cfc.runners.settings import Settings

from .checker import CircuitChecker
from .ranker import CircuitRanker
from .repairs import CircuitRepairs
from .search import search_circuit


class CircuitStrategy(Strategy):
    def __init__(self, problem: CircuitProblem, settings: Settings, deadline: Deadline) -> None:
        self.problem = problem
        checker = CircuitChecker(problem, deadline)
        self.search = Search(problem, checker, settings, deadline)
        self.repairs = CircuitRepairs(checker)
        self.ranker = CircuitRanker(self.search, self.repairs)

    def shortcut(self) -> None:
        if self.problem.is_exhaustive and not self.problem.network.has_shared_components:
            # A proven fix is a diagnosis for all inputs, which is otherwise dear to show.
            with suppress(OutOfTime):
                self.repairs.search(1, self.problem.suspects, self.search.deadline.allowing(self.ranker.budget))
            if self.repairs.faults and not self.search.settings.all:
                self.search.record(frozenset(Site(fault.component) for fault in self.repairs.faults))
        search_circuit(self.search, self.problem)

    def settle_observations(self) -> None:
        """With only a reference netlist, the vectors are those that diagnosing it comes to need."""
        if self.problem.is_exhaustive and self.problem.failing:
            self.shortcut()


STRATEGY = CircuitStrategy
