"""Evidence on gates: how likely the concrete faults are with which every vector passes."""

from collections import defaultdict
from contextlib import suppress

from cfc.backends.clauses.circuits import encode_replica
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.circuits.faults import with_faults
from cfc.explanations import Change, alone, together
from cfc.ir.components import Candidate
from cfc.report import Fix, Suspect
from cfc.runners import tuning
from cfc.runners.algorithms.ranking import Ranker
from cfc.runners.algorithms.search import Search
from cfc.runners.solvers.sat import SatSolver

from .distinguishing import Distinguisher
from .repairs import CircuitRepairs


class CircuitRanker(Ranker):
    def __init__(self, search: Search, repairs: CircuitRepairs) -> None:
        super().__init__(search)
        self.problem, self.repairs = repairs.problem, repairs
        self.budget *= tuning.BUDGETS_FOR_A_CIRCUIT_FIX if search.settings.fixes else 1

    @property
    def edits(self) -> dict[str, int]:
        return {"tried": self.repairs.tried, "finished": self.repairs.is_finished}

    def fixes(self) -> list[Fix]:
        fix = self.repairs.fix()
        return [fix] if fix and self.repairs.faults else []

    def reason(self, component: int) -> str | None:
        if any(fault.component == component for fault in self.repairs.faults):
            others = len(self.repairs.faults) - 1
            return f"with a change of this gate{f' and {others} more' * bool(others)}, every vector passes"
        return None

    def scores(self) -> dict[int, float]:
        """A gate's chance among the rivals for its place in a fix. Being in many diagnoses only breaks ties."""
        scores: dict[int, float] = defaultdict(float)
        diagnoses = self.search.proven()
        for site in (site for diagnosis in diagnoses for site in diagnosis):
            scores[site.component] += tuning.WORTH_OF_DIAGNOSES / len(diagnoses)
        for faults in self.repairs.rivals:
            for fault in faults:
                scores[fault.component] += fault.prior / sum(each.prior for each in faults)
        return dict(scores)

    def explain(self, diagnosis: Candidate, deadline: Deadline) -> str | None:
        problem, vector = self.problem, self.problem.failing_vectors[0]
        blamed = {site.component for site in diagnosis}
        if problem.network.has_shared_components:
            return f"{vector.name} can pass if {'these give' if len(diagnosis) > 1 else 'this gives'} other values"
        deadline.check()
        actual = problem.values_in(vector)
        gates = {node.net: node.component for node in problem.network.nodes if node.component in blamed}
        if len(gates) == 1 and all(any(actual(net)) for net in problem.network.inputs):
            # A gate that explains a vector alone must give the other value.
            wanted = {net: actual(net)[1] for net in gates}
        else:
            encoding = problem.encoding((), deadline, faulty=diagnosis)
            literals = encode_replica(
                encoding.formula, problem.network, problem.known_literals(vector), encoding.health
            )
            with SatSolver(encoding.formula) as solver:
                if not solver.solve():
                    return None
                model = solver.model()
            wanted = {net: int(model.holds(literals[net])) for net in gates}
        changes = [
            Change(Suspect.of(problem.components[gates[net]]), had=1 - bit if actual(net)[bit] else None, wanted=bit)
            for net, bit in wanted.items()
        ]
        return alone(vector.name, changes[0]) if len(changes) == 1 else together(vector.name, changes)

    def gather(self, deadline: Deadline) -> None:
        search, suspects = self.search, self.problem.suspects
        blamed = {site.component for diagnosis in search.proven() for site in diagnosis}
        suspects = blamed if self.problem.network.has_shared_components else suspects
        singles = blamed if search.best_cost == 1 and search.is_complete else ()
        with suppress(OutOfTime):
            # Mending several gates takes longer than finding one diagnosis, if that is all that was asked for.
            is_wanted = search.settings.fixes or search.settings.limit > 1
            if search.lower_bound <= (tuning.MOST_GATES_MENDED if is_wanted else 1):
                self.repairs.search(max(1, int(search.lower_bound)), suspects, deadline, singles)
        self._tell_apart(deadline.granting(min(self.budget, tuning.WORK_TO_TELL_APART)))

    def _tell_apart(self, deadline: Deadline) -> None:
        """Group the rivals that no vector can tell from the chosen fault, and give a vector for one of the others."""
        problem, chosen = self.problem, self.repairs.faults
        network, components = problem.network, problem.components
        if not any(fault.component != faults[0].component for faults in self.repairs.rivals for fault in faults):
            return
        for place, faults in enumerate(self.repairs.rivals):
            name, others = components[faults[0].component].name, [*chosen[:place], *chosen[place + 1 :]]
            nodes = with_faults(network.nodes, others) or []
            distinguisher = Distinguisher(network, nodes, faults[0], problem.options.max_clauses, deadline)
            examples: dict[str, list[int] | None] = {}
            with suppress(OutOfTime):
                for rival in faults[1 : tuning.MOST_RIVALS] if nodes else ():
                    if (other := components[rival.component].name) not in (name, *examples):
                        examples[other] = distinguisher.example(rival)
            if alike := [other for other, bits in examples.items() if bits is None]:
                self.search.notes.append(f"no vector tells the likeliest faults of {', '.join([name, *alike])} apart")
            for other, bits in [(other, bits) for other, bits in examples.items() if bits][:1]:
                given = " ".join(f"{net}={bit}" for net, bit in zip(network.input_names, bits, strict=True))
                self.search.notes.append(
                    f"this vector would tell the likeliest faults of {name} and {other} apart: {given}"
                )
