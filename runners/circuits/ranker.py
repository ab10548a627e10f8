"""Evidence on gates: a gate that one small change would mend comes first."""

from collections.abc import Iterator

from cfc import tuning
from cfc.backends.clauses.circuits import encode_replica
from cfc.deadline import Deadline
from cfc.diffs import as_fix
from cfc.execution.circuits.simulation import judge, signals, simulate
from cfc.explanations import Change, alone, together
from cfc.ir.components import Candidate
from cfc.ir.network import Node
from cfc.problems.circuits.problem import CircuitProblem
from cfc.report import Fix, Suspect
from cfc.runners.algorithms.ranking import Ranker
from cfc.runners.algorithms.search import Search
from cfc.runners.solvers.sat import SatSolver

# Whether each gate is a parity, inverts its result and inverts its operands.
_GATES = {"AND": (0, 0, 0), "NAND": (0, 1, 0), "OR": (0, 1, 1), "NOR": (0, 0, 1), "XOR": (1, 0, 0), "XNOR": (1, 1, 0)}
_SINGLE_OPERAND = {"BUFF": (0, 0, 0), "NOT": (0, 1, 0)}


class CircuitRanker(Ranker):
    def __init__(self, search: Search, problem: CircuitProblem) -> None:
        super().__init__(search)
        self.problem = problem
        self.nodes = {node.component: node for node in problem.network.nodes}
        self._fixes: dict[int, Fix] = {}
        self.tried, self.is_finished = 0, False

    @property
    def edits_tried(self) -> tuple[int, bool]:
        return self.tried, self.is_finished

    def fixes(self) -> dict[int, Fix]:
        return dict(self._fixes)

    def explain(self, diagnosis: Candidate, deadline: Deadline) -> str | None:
        problem, vector = self.problem, self.problem.failing_vectors[0]
        encoding = problem.encoding((), deadline, faulty=diagnosis)
        literals = encode_replica(encoding.formula, problem.network, problem.known_literals(vector), encoding.health)
        actual = simulate(problem.network, signals(problem.network, [vector]), 1)
        with SatSolver(encoding.formula) as solver:
            if not solver.solve():
                return None
            model = solver.model()
        changes = []
        for site in sorted(diagnosis):
            net, suspect = self.nodes[site.component].net, Suspect.of(problem.program.components[site.component])
            wanted = int(model.holds(literals[net]))
            changes.append(Change(suspect, had=1 - wanted if actual[net][wanted] else None, wanted=wanted))
        return alone(vector.name, changes[0]) if len(changes) == 1 else together(vector.name, changes)

    def gather(self, deadline: Deadline) -> None:
        problem = self.problem
        observed = signals(problem.network, problem.vectors)
        for (site,) in (diagnosis for diagnosis in self.search.proven() if len(diagnosis) == 1):
            component = problem.program.components[site.component]
            for text, node in self._replacements(self.nodes[component.id], component.span.text):
                deadline.check()
                deadline.spend(tuning.WORK_PER_GATE * problem.network.size)
                self.tried += 1
                if not any(
                    judge(simulate(problem.network, observed, len(problem.vectors), {component.id: node}), observed)
                ):
                    self._fixes[component.id] = as_fix((component.span, f"{component.name} = {text}"))
                    break
        self.is_finished = True

    def _replacements(self, node: Node, definition: str) -> Iterator[tuple[str, Node]]:
        """Another type of gate, which covers an inversion, or a stuck-at value."""
        listed = definition.partition("(")[2].rstrip(")")
        operands = [self.problem.network.nets[name.strip()] for name in listed.split(",") if name.strip()]
        for name, (is_parity, inverts, inverts_operands) in (_GATES if len(operands) > 1 else _SINGLE_OPERAND).items():
            signed = tuple(-operand if inverts_operands else operand for operand in operands)
            if operands:
                yield (
                    f"{name}({listed})",
                    node._replace(is_parity=bool(is_parity), inverts=bool(inverts), operands=signed),
                )
        for name, inverts in (("gnd", True), ("vdd", False)):
            yield name, node._replace(is_parity=False, inverts=inverts, operands=(1,))
