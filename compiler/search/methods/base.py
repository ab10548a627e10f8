"""What every method is asked, and what it may answer."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import ClassVar, NamedTuple

from cfc.deadline import Deadline
from cfc.execution.programs.runs import Behaviour, Run
from cfc.ir.components import Candidate
from cfc.passes.bounds import Bounds, Place
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger, Refutation, Witness


class Question(NamedTuple):
    """Can this test pass if the candidate is faulty? `bounds` replace the problem's, and a run `may_escape` some."""

    candidate: Candidate
    observation: int
    bounds: Bounds | None = None
    may_escape: Collection[Place] = ()

    @property
    def components(self) -> frozenset[int]:
        return frozenset(site.component for site in self.candidate)


class Escape(NamedTuple):
    """The test fails within the bounds, but some run that was still right has come to these."""

    places: set[Place]


# None is for a method that cannot tell. So is `OutOfTime`.
Verdict = Witness | Refutation | Escape | None


class Method(ABC):
    """It may read the ledger, and keep what lets it go on where it stopped. Most need the `free` fault model."""

    name: ClassVar[str]
    suits_any_model: ClassVar[bool] = False
    heeds_bounds: ClassVar[bool] = False

    def __init__(self, problem: ProgramProblem, ledger: Ledger) -> None:
        self.problem = problem
        self.ledger = ledger

    @abstractmethod
    def decide(self, question: Question, budget: Deadline) -> Verdict: ...

    def decide_jointly(self, candidate: Candidate, budget: Deadline) -> Mapping[int, Witness] | Refutation | None:
        """For all tests at once, since a faulty constant has one value in them all."""
        return None

    def witness(self, observation: int, behaviour: Behaviour | None, run: Run) -> Witness | None:
        needs = self.problem.admitted(observation, run) if run.passed else None
        return needs and Witness(behaviour, needs)

    def tried(self, question: Question, behaviour: Behaviour, budget: Deadline, slowdown: int = 1) -> Verdict:
        """One run. It refutes only if nothing in it was a choice."""
        run = self.problem.run(question.observation, behaviour, budget, slowdown=slowdown)
        is_the_only_run = not (run.choices or behaviour.steered or self.problem.program.arbitrary_undefined)
        if is_the_only_run and run.has_failed:
            return Refutation([question.observation], run.executed)
        return self.witness(question.observation, behaviour, run)
