"""Finding inputs on which a circuit must differ from its reference, whatever its faulty gates drive."""

import random
from collections.abc import Sequence

from cfc.backends.clauses.circuits import encode_replica
from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula
from cfc.deadline import Deadline
from cfc.execution.circuits.simulation import levels
from cfc.frontends.netlists.translator import outer_name
from cfc.ir.components import Candidate
from cfc.ir.network import Node
from cfc.observations.circuits.vectors import Vector
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners import tuning
from cfc.runners.solvers.sat import SatSolver

from .miter import Miter


class Comparison:
    """The circuit against its reference. Ports, and flip-flops, are matched by their names."""

    def __init__(self, problem: CircuitProblem) -> None:
        assert problem.golden
        self.problem, self.golden = problem, problem.golden
        self.names = problem.network.input_names
        places = {self.golden.nets[name]: place for place, name in enumerate(self.names)}
        self.order = [places[net] for net in self.golden.inputs]
        self.outputs = [self.golden.nets[outer_name(name)] for name in problem.network.output_names]
        self.namesakes = {net: self.golden.nets.get(name) for name, net in problem.network.nets.items()}

    def _vector(self, bits: Sequence[int], ahead: int = 0) -> Vector:
        return Vector(f"found {len(self.problem.vectors) + ahead + 1}", dict(zip(self.names, bits, strict=True)))

    def random_vectors(self) -> list[Vector]:
        """Some on which the two differ, and some on which they agree; none if they never differ."""
        generator, count, network = random.Random(0), tuning.VECTORS_PER_TRY, self.problem.network
        inputs, everything = [generator.getrandbits(count) for _ in self.names], (1 << count) - 1
        ours = levels(network.nodes, inputs, everything)
        theirs = levels(self.golden.nodes, [inputs[place] for place in self.order], everything)
        differing, chosen = 0, set(range(min(tuning.RANDOM_VECTORS, 1 << len(inputs))))
        for own, other in zip(network.outputs, self.outputs, strict=True):
            bits = ours[own] ^ theirs[other]
            differing |= bits
            for _ in range(tuning.VECTORS_PER_OUTPUT if len(chosen) < 2 * tuning.RANDOM_VECTORS else 0):
                chosen.add(max((bits & -bits).bit_length() - 1, 0))
                bits &= bits - 1
        rows = dict.fromkeys(tuple(bits >> index & 1 for bits in inputs) for index in sorted(chosen) if differing)
        return [self._vector(row, ahead) for ahead, row in enumerate(rows)]

    def _miter(self, deadline: Deadline) -> tuple[Miter, list[int]]:
        miter = Miter(Formula(self.problem.options.max_clauses, deadline), len(self.names))
        return miter, miter.add(self.golden.nodes, [miter.inputs[place] for place in self.order])

    def _differs(self, miter: Miter, theirs: list[int], nodes: Sequence[Node], driven: dict[int, int]) -> int:
        ours = miter.add(nodes, miter.inputs, driven)
        return miter.difference([ours[net] for net in self.problem.network.outputs], [theirs[n] for n in self.outputs])

    def counterexample(self, nodes: Sequence[Node], deadline: Deadline) -> Vector | None:
        """None proves that the circuit, with these nodes for its own, equals the reference."""
        miter, theirs = self._miter(deadline)
        with miter:
            bits = miter.example([self._differs(miter, theirs, nodes, {})])
        return None if bits is None else self._vector(bits)

    def unexplained(self, candidate: Candidate, deadline: Deadline) -> Vector | None:
        """Inputs on which the two differ whatever the faulty gates drive. None proves that there are none.

        One solver proposes inputs on which every way of driving them that was tried so far fails. Another looks for
        values that work on those inputs, which the first must then defeat too. The first way is to copy the nets of
        the same name in the reference, and later ones keep to that wherever they can.
        """
        network = self.problem.network
        faulty = [node.net for node in network.nodes if (node.component, ()) in candidate]
        miter, theirs = self._miter(deadline)
        usual = {net: theirs[namesake] if (namesake := self.namesakes.get(net)) else FALSE for net in faulty}
        driven, defeats = usual, []
        with miter:
            while True:
                defeats.append(self._differs(miter, theirs, network.nodes, driven))
                if (bits := miter.example(defeats)) is None:
                    return None
                model = miter.model()
                values = {net: model.holds(literal) for net, literal in usual.items()}
                wanted = [model.holds(theirs[net]) for net in self.outputs]
                if (flipped := self._flips(candidate, bits, wanted, values, deadline)) is None:
                    return self._vector(bits)
                driven = {net: -literal if net in flipped else literal for net, literal in usual.items()}

    def _flips(
        self, candidate: Candidate, bits: list[int], wanted: list[bool], values: dict[int, bool], deadline: Deadline
    ) -> set[int] | None:
        """The faulty nets that must differ from `values` for the outputs to be as wanted, if any choice does that."""
        network, encoding = self.problem.network, self.problem.encoding((), deadline, faulty=candidate)
        known = {net: TRUE if bit else FALSE for net, bit in zip(network.inputs, bits, strict=True)}
        literals = encode_replica(encoding.formula, network, known, encoding.health)
        for net, value in zip(network.outputs, wanted, strict=True):
            encoding.formula.require(literals[net] if value else -literals[net])
        kept = {literals[net] if value else -literals[net] for net, value in values.items()}
        with SatSolver(encoding.formula) as solver:
            while not solver.solve(sorted(kept)):
                if not (blamed := kept.intersection(solver.core())):
                    return None
                kept.remove(max(blamed, key=abs))
            model = solver.model()
        return {net for net, value in values.items() if model.holds(literals[net]) != value}
