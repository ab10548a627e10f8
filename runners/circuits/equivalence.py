"""Finding inputs on which a circuit must differ from its reference, whatever its faulty gates drive."""

from cfc.backends.clauses.circuits import encode_replica
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula
from cfc.deadline import Deadline
from cfc.ir.components import Candidate
from cfc.ir.network import Network
from cfc.observations.circuits.vectors import Vector
from cfc.problems.circuits.problem import CircuitProblem
from cfc.runners.solvers.sat import SatSolver


def distinguishing_vector(problem: CircuitProblem, candidate: Candidate, deadline: Deadline) -> Vector | None:
    """None proves that the candidate explains every input.

    One solver proposes inputs on which all the faulty values tried so far fail. Another looks for values
    that work on those inputs, which the first must then defeat too.
    """
    golden, network, program = problem.golden, problem.network, problem.program
    assert golden
    faulty_nets = [node.net for node in network.nodes if (node.component, ()) in candidate]

    def differences(formula: Formula, inputs: dict[str, int], driven: dict[int, int]) -> list[int]:
        def outputs(circuit: Network, known: dict[int, int], faulty: Candidate) -> list[int]:
            known = known | {circuit.nets[name]: literal for name, literal in inputs.items()}
            literals = encode_replica(formula, circuit, known, HealthVariables(formula, (), faulty, False))
            return [literals[circuit.nets[var.name]] for var in program.outputs]

        return list(map(formula.xor, outputs(network, driven, candidate), outputs(golden, {}, frozenset())))

    proposal, repair = (Formula(problem.options.max_clauses, deadline) for _ in range(2))
    proposed, given = ({var.name: formula.fresh() for var in program.inputs} for formula in (proposal, repair))
    driven = {net: repair.fresh() for net in faulty_nets}
    for difference in differences(repair, given, driven):
        repair.require(-difference)
    values = dict.fromkeys(faulty_nets, FALSE)
    with SatSolver(proposal) as proposer, SatSolver(repair) as repairer:
        while True:
            proposal.require(*differences(proposal, proposed, values))
            if not proposer.solve():
                return None
            model = proposer.model()
            inputs = {name: int(model.holds(literal)) for name, literal in proposed.items()}
            if not repairer.solve([given[name] if bit else -given[name] for name, bit in inputs.items()]):
                return Vector(f"found {len(problem.vectors) + 1}", inputs)
            model = repairer.model()
            values = {net: TRUE if model.holds(literal) else FALSE for net, literal in driven.items()}
