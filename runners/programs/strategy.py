"""How a program is diagnosed."""

from cfc.deadline import Deadline
from cfc.ir.components import Candidate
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

    @property
    def widens_by_itself(self) -> bool:
        return self.checker.prober.is_free and self.search.settings.via == "direct"

    def witnessed(self) -> list[Candidate]:
        search = self.search
        found = (
            self.checker.prober.diagnoses if search.settings.algorithm == "unified" and self.widens_by_itself else ()
        )
        return [diagnosis for diagnosis in found if search.problem.cost(diagnosis) <= search.best_cost]

    def shortcut(self) -> None:
        search_program(self.search, self.checker)


STRATEGY = ProgramStrategy
