"""HSD: hitting set dualisation (Ignatiev, Morgado, Weissenbacher and Marques-Silva, 2019).

Each observation has a formula of its own. A cheapest hitting set of the conflicts so far is tried on each;
one that refutes it yields another conflict, and a set that none refutes is a diagnosis.
"""

from contextlib import ExitStack

from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.formula import Formula
from cfc.ir.components import Candidate, Kind, Site
from cfc.problems.base import Encoding
from cfc.runners.solvers.sat import SatSolver

from .search import Search, embedded_optimiser, separate_encodings


def hitting_sets(search: Search, *, minimise_cores: bool) -> None:
    problem = search.problem
    formula = Formula(problem.options.max_clauses, search.deadline)
    health = HealthVariables(formula, problem.suspects, (), problem.options.per_iteration)
    is_strict = problem.program.arbitrary_undefined
    with ExitStack() as stack:
        hitter = stack.enter_context(embedded_optimiser(formula))
        replicas = [
            (encoding, stack.enter_context(SatSolver(encoding.formula))) for encoding in separate_encodings(search)
        ]
        while not search.has_enough:
            soft = {literal: problem.weight(site.component) for site, literal in health.literals.items()}
            solution = hitter.solve(soft, search.ceiling)
            if solution is None:
                search.bound_below(search.ceiling)
                search.is_complete = True
                return
            candidate = frozenset(
                site for site, literal in health.literals.items() if not solution.model.holds(literal)
            )
            search.bound_below(problem.cost(candidate))
            search.counts["correction_sets"] += 1
            is_coupled = any(problem.components[site.component].kind is Kind.CONSTANT for site in candidate)
            conflicts = (_conflict(*replica, candidate, is_strict, minimise_cores) for replica in replicas)
            conflict = next((conflict for conflict in conflicts if conflict is not None), None)
            if conflict is not None:
                search.counts["cores"] += 1
            elif is_coupled and search.checker.refute(candidate, search.deadline):
                # Each test can pass, but not with one value of a faulty constant.
                conflict = [
                    Site(component) for component in sorted(problem.suspects) if Site(component) not in candidate
                ]
            else:
                search.record(candidate)
                conflict = sorted(candidate)
            formula.require(*(health.literal(site) * (1 if site in candidate else -1) for site in conflict))


def _conflict(
    encoding: Encoding, solver: SatSolver, candidate: Candidate, is_strict: bool, minimise: bool
) -> list[Site] | None:
    """Sites that cannot all be as the candidate has them, if there are any.

    Under `skip`, which `is_strict`, a faulty statement must be left out, so being faulty can be part of a conflict.
    """
    sites = {
        -literal if site in candidate else literal: site
        for site, literal in encoding.health.literals.items()
        if is_strict or site not in candidate
    }
    if solver.solve(list(sites)):
        return None
    needed: list[int] = []
    pending = solver.core()
    while minimise and pending:
        literal = pending.pop()
        if solver.solve(needed + pending):
            needed.append(literal)
        else:
            smaller = set(solver.core())
            pending = [other for other in pending if other in smaller]
    return [sites[literal] for literal in needed + pending]
