"""Checking a candidate against a circuit's vectors: a small one by simulation, a large one with a solver."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice

from cfc.backends.clauses.circuits import encode_replica
from cfc.deadline import Deadline
from cfc.execution.circuits.choices import unexplained
from cfc.execution.circuits.simulation import Signal, signals
from cfc.ir.components import Candidate, Site
from cfc.observations.circuits.vectors import Vector
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners.algorithms.search import Checker
from cfc.runners.solvers.sat import SatSolver
from cfc.source import listed

from .equivalence import Comparison


class CircuitChecker(Checker):
    def __init__(self, problem: CircuitProblem, deadline: Deadline) -> None:
        """Also settles which vectors fail, where that takes a solver."""
        super().__init__()
        self.problem = problem
        self.order = list(range(len(problem.failing)))
        self._observed: dict[int, Signal] = {}
        if problem.undecided:
            refuting = set(self._refuting_by_solver(frozenset(), deadline))
            problem.fail([vector for index, vector in enumerate(problem.failing_vectors) if index in refuting])
            self.order = list(range(len(problem.failing)))
        self.comparison = Comparison(problem) if problem.golden else None
        if self.comparison and problem.is_exhaustive:
            self.observe(self.comparison.random_vectors())
        if problem.is_exhaustive and not self.refute(frozenset(), deadline):
            assumed = f"if {listed(problem.assumed_starts)} start as the reference's do, " * bool(
                problem.assumed_starts
            )
            problem.notes.append(f"{assumed}the circuit is equivalent to the reference, for all inputs")

    def observe(self, vectors: list[Vector]) -> None:
        known = len(self.problem.failing)
        if vectors:
            self.problem.observe(vectors)
            self._observed = {}
        self.order[:0] = range(known, len(self.problem.failing))

    def refute(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        refuting = list(islice(self._refuting(candidate, deadline), 1))
        is_open = not refuting and self.problem.is_exhaustive
        if is_open and self.comparison and (vector := self.comparison.unexplained(candidate, deadline)):
            self.observe([vector])
            refuting = [len(self.problem.failing) - 1]
        return refuting

    def _refuting(self, candidate: Candidate, deadline: Deadline) -> Iterator[int]:
        problem, gates = self.problem, {site.component for site in candidate}
        self._observed = self._observed or signals(problem.network, problem.failing_vectors)
        nets = [node.net for node in problem.network.nodes if node.component in gates]
        vectors = unexplained(problem.network, self._observed, len(problem.failing), nets, deadline)
        if vectors is None:
            return self._refuting_by_solver(candidate, deadline)
        return (observation for observation in self.order if vectors >> observation & 1)

    def _refuting_by_solver(self, candidate: Candidate, deadline: Deadline) -> Iterator[int]:
        """One replica is asked about each vector in turn."""
        problem = self.problem
        encoding = problem.encoding((), deadline, faulty=candidate)
        literals = encode_replica(encoding.formula, problem.network, {}, encoding.health)
        with SatSolver(encoding.formula) as solver:
            for observation in self.order:
                known = problem.known_literals(problem.failing_vectors[observation])
                if not solver.solve([literals[net] * value for net, value in known.items()]):
                    yield observation

    def with_likely_start(self, trace: Vector, deadline: Deadline) -> Vector:
        """With the first state from which the netlist follows it longest, and zeros wherever they will do."""
        problem, network = self.problem, self.problem.network
        if not (unknown := [name for name in network.starts if name not in trace.values]):
            return trace
        encoding = problem.encoding((), deadline)
        literals = encode_replica(encoding.formula, network, {}, encoding.health)
        known = {net: literals[net] * value for net, value in problem.known_literals(trace).items()}
        given = [literal for net, literal in known.items() if net in network.inputs]
        seen = [literal for net, literal in known.items() if net not in network.inputs]
        with SatSolver(encoding.formula) as solver:
            given += seen[: bisect_left(range(len(seen)), True, key=lambda n: not solver.solve(given + seen[: n + 1]))]
            zeros = {-literals[network.nets[name]] for name in unknown}
            while not solver.solve(given + sorted(zeros)):
                zeros.remove(max(zeros.intersection(solver.core())))
            start = {name: int(solver.model().holds(literals[network.nets[name]])) for name in unknown}
        return trace._replace(values=start | trace.values)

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
