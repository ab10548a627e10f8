"""A circuit with its vectors."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self

from cfc.backends.clauses.circuits import encode_replica
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.circuits.simulation import judge, mismatches, signals, simulate
from cfc.files import read_source
from cfc.frontends.netlists.formats import read_netlist
from cfc.frontends.netlists.translator import translate
from cfc.ir import nodes as ir
from cfc.ir.components import Site
from cfc.ir.network import Network
from cfc.observations.circuits.formats import read_vectors
from cfc.observations.circuits.vectors import Vector
from cfc.options import Options
from cfc.passes.dominators import dominators
from cfc.problems.base import Encoding, Problem, no_tests
from cfc.report import Mismatch, Report

if TYPE_CHECKING:
    from cfc.backends.harness.harness import Harness


class CircuitProblem(Problem):
    """`undecided` are vectors among the failing ones that fail only if no choice of unknown inputs fits."""

    def __init__(self, name: str, program: ir.Program, options: Options, golden: ir.Program | None = None) -> None:
        super().__init__(name, program, options)
        self.network = Network(program)
        self.golden = Network(golden) if golden else None
        self.vectors: list[Vector] = []
        self.failing_vectors: list[Vector] = []
        self.undecided: list[Vector] = []
        self.is_exhaustive = False
        for what in ("inputs", "outputs") if golden else ():
            ours, theirs = ({var.name for var in getattr(circuit, what)} for circuit in (program, golden))
            if ours != theirs:
                raise InputError(f"the reference has other {what}: only one has {', '.join(sorted(ours ^ theirs)[:5])}")

    @classmethod
    def translate(cls, paths: Sequence[Path], options: Options, deadline: Deadline) -> ir.Program:
        return translate(read_netlist(read_source(paths[0], options.max_file_size), deadline), options)

    @classmethod
    def load(
        cls, paths: Sequence[Path], tests: Sequence[Path], reference: Path | None, options: Options, deadline: Deadline
    ) -> Self:
        golden = cls.translate([reference], options, deadline) if reference else None
        problem = cls(str(paths[0]), cls.translate(paths, options, deadline), options, golden)
        if tests:
            problem.observe(read_vectors(tests, problem.network.nets, options.max_file_size))
        if options.hidden:
            raise InputError("--hidden is for the tests of programs; a circuit's vectors cannot be hidden")
        if not tests and not golden:
            raise no_tests(paths[0])
        problem.is_exhaustive = not tests
        return problem

    def harness(
        self, relaxed: Collection[int], observations: Collection[int], faulty: Collection[Site] | None = None
    ) -> "Harness":
        from cfc.backends.harness.circuits import CircuitHarness

        vectors = [self.failing_vectors[observation] for observation in observations]
        return CircuitHarness(self.program, self.options, relaxed, vectors).write(self.name, faulty)

    def observe(self, vectors: Sequence[Vector]) -> None:
        vectors = self._completed(vectors) if self.golden else vectors
        observed = signals(self.network, vectors)
        if (
            vectors
            and not observed.keys() - set(self.network.inputs)
            and not observed.keys() & set(self.network.outputs)
        ):
            raise InputError("the vectors give no output values; add some, or a correct netlist with --reference")
        for what, ports in (("input", self.program.inputs), ("output", self.program.outputs)) if vectors else ():
            if missing := [var.name for var in ports if self.network.nets[var.name] not in observed]:
                self.notes.append(f"{len(missing)} {what}(s) are unknown in every vector: {', '.join(missing[:5])}")
        values = simulate(self.network, observed, len(vectors))
        verdict = judge(values, observed)
        self.vectors += vectors
        self.undecided += [vector for index, vector in enumerate(vectors) if verdict.undecided >> index & 1]
        suspicious = verdict.failing | verdict.undecided
        # The more outputs a vector gets wrong, the more it rules out.
        wrong = mismatches(values, observed).values()
        failing = [index for index in range(len(vectors)) if suspicious >> index & 1]
        failing.sort(key=lambda index: -sum(bits >> index & 1 for bits in wrong))
        self.fail([*self.failing_vectors, *(vectors[index] for index in failing)])

    def fail(self, vectors: list[Vector]) -> None:
        self.failing_vectors = vectors
        self.failing = [vector.name for vector in vectors]

    def _completed(self, vectors: Sequence[Vector]) -> list[Vector]:
        """The vectors with the outputs that the reference gives."""
        assert self.golden
        inputs = [
            Vector(v.name, {var.name: v.values[var.name] for var in self.program.inputs if var.name in v.values})
            for v in vectors
        ]
        values = simulate(self.golden, signals(self.golden, inputs), len(vectors))
        for index, vector in enumerate(inputs):
            for var in self.program.outputs:
                ones, zeros = values[self.golden.nets[var.name]]
                if (ones | zeros) >> index & 1:
                    vector.values[var.name] = ones >> index & 1
        return inputs

    def known_literals(self, vector: Vector) -> dict[int, int]:
        nets = self.network.nets
        return {nets[name]: TRUE if value else FALSE for name, value in vector.values.items()}

    def observed_nets(self) -> set[int]:
        return {self.network.nets[name] for name in set().union(*(v.values for v in self.failing_vectors))}

    def leaders(self) -> dict[int, list[int]]:
        regions = defaultdict(list)
        for gate, dominator in sorted(dominators(self.network, self.observed_nets(), self.suspects).items()):
            regions[dominator].append(gate)
        return dict(regions)

    def wrong_in(self, vectors: Sequence[Vector]) -> list[list[int]]:
        """For each vector, the observed nets that the netlist gets wrong."""
        observed = signals(self.network, vectors)
        wrong = mismatches(simulate(self.network, observed, len(vectors)), observed)
        return [[net for net, bits in wrong.items() if bits >> index & 1] for index in range(len(vectors))]

    def wrong_nets(self, vector: Vector) -> dict[str, int]:
        """The observed nets that the netlist gets wrong, with their observed values."""
        values = simulate(self.network, signals(self.network, [vector]), 1)
        return {name: value for name, value in vector.values.items() if values[self.network.nets[name]][value]}

    def _encoding(self, formula: Formula, health: HealthVariables) -> Encoding:
        return _CircuitEncoding(self, formula, health)

    def report(self) -> Report:
        report = Report("unexplained" if self.failing else "passing", self.name, tests=len(self.vectors))
        report.sources = {gate.span.source.name: gate.span.source.text for gate in self.program.components[:1]}
        failing = set(self.failing)
        report.failing, report.notes = (
            [vector.name for vector in self.vectors if vector.name in failing],
            list(self.notes),
        )
        if self.failing:
            vector = next(vector for vector in self.vectors if vector.name in failing)
            wrong = list(self.wrong_nets(vector).items())[:64]
            given = [f"{var.name}={vector.values.get(var.name, 'x')}" for var in self.program.inputs[:256]]
            expected, actual = (" ".join(f"{name}={value ^ flip}" for name, value in wrong) for flip in (0, 1))
            report.mismatch = Mismatch(vector.name, " ".join(given), expected, actual)
        return report


class _CircuitEncoding(Encoding):
    def __init__(self, problem: CircuitProblem, formula: Formula, health: HealthVariables) -> None:
        super().__init__(formula, health)
        self.problem = problem

    def add(self, observation: int) -> None:
        known = self.problem.known_literals(self.problem.failing_vectors[observation])
        encode_replica(self.formula, self.problem.network, known, self.health)
        self.observations.append(observation)


PROBLEM = CircuitProblem
