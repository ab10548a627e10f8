"""How a program is diagnosed."""

from cfc.deadline import Deadline
from cfc.problems.programs.problem import ProgramProblem
from cfc.runners.algorithms.search import Search
from cfc.runners.algorithms.strategy import Strategy
from cfc.runners.settings import Settings

from .checker import ProgramChecker
from .ranker import ProgramRanker
from .search import search_program


class ProgramStrategy(Strategy):
    def __init__(self, problem: ProgramProblem, settings: Settings, deadline: Deadline) -> None:
        self.checker = ProgramChecker(problem)
        self.search = Search(problem, self.checker, settings, deadline)
        self.ranker = ProgramRanker(self.search, self.checker)

    def shortcut(self) -> None:
        search_program(self.search, self.checker)


STRATEGY = ProgramStrategy
