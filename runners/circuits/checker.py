"""Checking a candidate against a circuit's vectors, on one replica that is asked about each in turn."""

from cfc.backends.clauses.circuits import encode_replica
from cfc.deadline import Deadline
from cfc.ir.components import Candidate, Site
from cfc.observations.circuits.vectors import Vector
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners.algorithms.search import Checker
from cfc.runners.solvers.sat import SatSolver

from .equivalence import Comparison


class CircuitChecker(Checker):
    def __init__(self, problem: CircuitProblem, deadline: Deadline) -> None:
        """Also settles which vectors fail, where that takes a solver."""
        super().__init__()
        self.problem = problem
        self.order: list[int] = []
        if problem.undecided:
            failing = list(range(len(problem.failing)))
            self.order = failing
            refuting = set(self._refuting(frozenset(), deadline, first_only=False))
            problem.fail([vector for index, vector in enumerate(problem.failing_vectors) if index in refuting])
        self.order = list(range(len(problem.failing)))
        self.comparison = Comparison(problem) if problem.golden else None
        if self.comparison and problem.is_exhaustive:
            self.observe(self.comparison.random_vectors())
        if problem.is_exhaustive and not self.refute(frozenset(), deadline):
            problem.notes.append("the circuit is equivalent to the reference, for all inputs")

    def observe(self, vectors: list[Vector]) -> None:
        known = len(self.problem.failing)
        if vectors:
            self.problem.observe(vectors)
        self.order[:0] = range(known, len(self.problem.failing))

    def refute(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        refuting = self._refuting(candidate, deadline, first_only=True)
        is_open = not refuting and self.problem.is_exhaustive
        if is_open and self.comparison and (vector := self.comparison.unexplained(candidate, deadline)):
            self.observe([vector])
            refuting = [len(self.problem.failing) - 1]
        return refuting

    def _refuting(self, candidate: Candidate, deadline: Deadline, *, first_only: bool) -> list[int]:
        problem = self.problem
        encoding = problem.encoding((), deadline, faulty=candidate)
        literals = encode_replica(encoding.formula, problem.network, {}, encoding.health)
        refuting = []
        with SatSolver(encoding.formula) as solver:
            for observation in self.order:
                known = problem.known_literals(problem.failing_vectors[observation])
                if not solver.solve([literals[net] * value for net, value in known.items()]):
                    refuting.append(observation)
                    if first_only:
                        break
        return refuting

    def quick_diagnosis(self, deadline: Deadline) -> Candidate | None:
        """Blame the gates of the observed nets."""
        candidate = frozenset(map(Site, self._observed_gates()))
        return None if self.refute(candidate, deadline) else candidate

    def completed(self, candidate: Candidate, deadline: Deadline) -> Candidate | None:
        """Blame the gates of observed nets as well, one for each conflict."""
        problem = self.problem
        others = [gate for gate in self._observed_gates() if Site(gate) not in candidate]
        encoding = problem.encoding(others, deadline, faulty=candidate)
        literals = encode_replica(encoding.formula, problem.network, {}, encoding.health)
        healthy = {literal: site for site, literal in encoding.health.literals.items()}
        with SatSolver(encoding.formula) as solver:
            for vector in problem.failing_vectors:
                known = [literals[net] * value for net, value in problem.known_literals(vector).items()]
                while not solver.solve([*known, *healthy]):
                    if not (blamed := healthy.keys() & solver.core()):
                        return None
                    candidate |= {healthy.pop(max(blamed))}
        return None if problem.is_exhaustive and self.refute(candidate, deadline) else candidate

    def _observed_gates(self) -> list[int]:
        problem, observed = self.problem, self.problem.observed_nets()
        gates = (node.component for node in problem.network.nodes if node.net in observed)
        return [gate for gate in dict.fromkeys(gates) if gate in problem.suspects]
