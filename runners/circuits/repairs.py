"""Fixes of a circuit: concrete faults that every vector bears out, and that equal the reference if there is one."""

from collections.abc import Collection
from functools import cached_property

from cfc.deadline import Deadline
from cfc.diffs import as_fix
from cfc.execution.circuits.faults import Fault, with_faults
from cfc.execution.circuits.mending import Mender
from cfc.execution.circuits.simulation import judge, signals, simulate
from cfc.frontends.netlists.translator import next_state, outer_name
from cfc.observations.circuits.vectors import Vector
from cfc.report import Fix
from cfc.runners import tuning

from .checker import CircuitChecker


class CircuitRepairs:
    """`rivals` has a list for each gate of the best fix: the faults that would do there, the chosen one first."""

    def __init__(self, checker: CircuitChecker) -> None:
        self.checker, self.problem = checker, checker.problem
        self.rivals: list[list[Fault]] = []
        self.probes: list[Vector] = []
        self.tried = 0
        self._is_exhausted = False
        self._with_starts: dict[str, Vector] = {}

    @property
    def is_finished(self) -> bool:
        return self._is_exhausted or bool(self.rivals)

    @property
    def faults(self) -> list[Fault]:
        return [faults[0] for faults in self.rivals]

    def search(self, fewest: int, suspects: Collection[int], deadline: Deadline, singles: Collection[int] = ()) -> None:
        """A vector that refutes a fix joins those that the search starts again from.

        If `singles` are all the gates that explain the vectors alone, a fix of one gate is among them.
        """
        sizes = [(1, 1, singles)] * bool(singles) + [(fewest, fewest + tuning.SPARE_FAULTS, suspects)]
        for least, most, gates in sizes:
            while not self.is_finished and self._finds_a_probe(least, most, gates, deadline):
                pass
        self._is_exhausted = True

    def _finds_a_probe(self, fewest: int, most: int, suspects: Collection[int], deadline: Deadline) -> bool:
        """Keep each smaller fix, until there is none or a vector that the search lacked refutes one."""
        problem, inputs = self.problem, set(self.problem.network.input_names)
        failing = problem.failing_vectors[: tuning.VECTORS_TO_MEND // 2]
        candidates = self._started([*self.probes, *failing, *problem.vectors], deadline)
        vectors = list({v.name: v for v in candidates if inputs <= v.values.keys()}.values())
        vectors = vectors[: len(self.probes) + tuning.VECTORS_TO_MEND]
        if not vectors:
            return False
        mender = Mender(
            problem.network, signals(problem.network, vectors), len(vectors), suspects, self._could_be_built
        )
        brief = deadline.allowing(deadline.work_left)
        for faults in mender.search(fewest, most, brief):
            self.tried += 1
            rivals = mender.rivals(faults, deadline)
            if refuting := self._refuting([each[0] for each in rivals], deadline):
                is_probe = inputs <= refuting.values.keys() and all(refuting.values != v.values for v in vectors)
                self.probes += [refuting] * is_probe
                return is_probe
            self.rivals = rivals
            brief.most_work = min(brief.most_work, brief.work + tuning.WORK_FOR_A_SMALLER_FIX)
        return False

    def _started(self, vectors: list[Vector], deadline: Deadline) -> list[Vector]:
        """A fix need only pass from some start, and is tried from the likeliest."""
        if not self.problem.network.starts or self.problem.is_exhaustive:
            return vectors
        for vector in (vector for vector in vectors if vector.name not in self._with_starts):
            self._with_starts[vector.name] = self.checker.with_likely_start(vector, deadline)
        return [self._with_starts[vector.name] for vector in vectors]

    def _refuting(self, faults: list[Fault], deadline: Deadline) -> Vector | None:
        problem, nodes = self.problem, with_faults(self.problem.network.nodes, faults)
        if nodes is None:
            return problem.failing_vectors[0]
        vectors = self._started(problem.vectors, deadline)
        observed = signals(problem.network, vectors)
        verdict = judge(simulate(problem.network, observed, len(problem.vectors), nodes), observed)
        if wrong := verdict.failing | verdict.undecided:
            return vectors[wrong.bit_length() - 1]
        vector = self.checker.comparison and self.checker.comparison.counterexample(nodes, deadline)
        return problem.completed([vector._replace(name=f"probe {len(self.probes)}")])[0] if vector else None

    @cached_property
    def _names(self) -> dict[int, str]:
        return {net: outer_name(name).partition("@")[0] for name, net in self.problem.network.nets.items()}

    def _could_be_built(self, fault: Fault) -> bool:
        """What a flip-flop stores can only come from another net, and no gate can read it."""
        node = fault.nodes[0]
        if fault.is_rewiring:
            return self._next_states.isdisjoint(map(abs, node.operands))
        return node.net not in self._next_states and self._names.get(node.net) not in self.problem.netlist.flip_flops

    @cached_property
    def _next_states(self) -> set[int]:
        nets = self.problem.network.nets
        return {nets[name] for name in map(next_state, self.problem.netlist.flip_flops) if name in nets}

    def fix(self) -> Fix | None:
        """None if the format has no way to write one of the gates."""
        netlist, changes = self.problem.netlist, []
        for fault in self.faults:
            node = fault.nodes[0]
            gate = netlist.gates.get(self._names[node.net])
            operands = [self._names.get(abs(net), "(") for net in node.operands if fault.kind not in ("GND", "VDD")]
            is_named = all(
                name in netlist.gates or name in netlist.inputs or name in netlist.flip_flops for name in operands
            )
            text = gate and fault.kind and is_named and netlist.spell(gate, fault.kind, operands)
            if not gate or not text:
                return None
            changes.append((gate.span, text))
        return as_fix(*changes) if changes else None
