"""How a circuit is diagnosed."""

from cfc.deadline import Deadline
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners.algorithms.search import Search
from cfc.runners.algorithms.strategy import Strategy
from cfc.runners.settings import Settings

from .checker import CircuitChecker
from .ranker import CircuitRanker
from .search import search_circuit


class CircuitStrategy(Strategy):
    def __init__(self, problem: CircuitProblem, settings: Settings, deadline: Deadline) -> None:
        self.problem = problem
        self.search = Search(problem, CircuitChecker(problem, deadline), settings, deadline)
        self.ranker = CircuitRanker(self.search, problem)

    def shortcut(self) -> None:
        search_circuit(self.search, self.problem)

    def settle_observations(self) -> None:
        """With only a reference netlist, the vectors are those that diagnosing it comes to need."""
        if self.problem.is_exhaustive and self.problem.failing:
            self.shortcut()


STRATEGY = CircuitStrategy
