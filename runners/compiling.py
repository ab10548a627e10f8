"""One whole compilation, for the command and for Python alike."""

from collections import defaultdict
from pathlib import Path

from cfc.deadline import Deadline
from cfc.instance.format import Entry, Instance
from cfc.options import Options
from cfc.problems.base import Clauses, Problem, approximation_notes
from cfc.problems.loading import PathLike, Paths, load
from cfc.problems.weights import MISSING_WEIGHT

from .algorithms.strategy import strategy_for
from .settings import Settings


def compile_instance(
    system: Paths,
    output: PathLike,
    *,
    tests: Paths | None = None,
    reference: PathLike | None = None,
    options: Options | None = None,
    dialect: str = "mse22",
    timeout: float | None = None,
    optimise: bool = True,
    fixes: bool = False,
    bare: bool = False,
) -> list[str]:
    """Write the WCNF instance of a system and its tests; give the names of the failing ones.

    >>> compile_instance("examples/grade/grade.c", "grade.wcnf")
    ['sixty']
    """
    deadline = Deadline(timeout)
    problem = observed(system, tests, reference, options or Options(), deadline)
    instance, _ = compiled(problem, Settings(fixes=fixes), deadline, optimise=optimise)
    instance.write(Path(output), dialect, is_bare=bare)
    return instance.report.failing


def observed(
    system: Paths, tests: Paths | None, reference: PathLike | None, options: Options, deadline: Deadline
) -> Problem:
    """With the failing observations that only a solver can tell or find."""
    problem = load(system, tests, reference, options, deadline)
    strategy_for(problem, Settings(), deadline).settle_observations()
    return problem


def compiled(problem: Problem, settings: Settings, deadline: Deadline, *, optimise: bool) -> tuple[Instance, list[str]]:
    """The instance, and what each pass did. Missing code is suspected only if nothing cheaper may explain the tests."""
    optimise &= settings.via == "direct" and bool(problem.failing)
    strategy = strategy_for(problem, settings, deadline)
    is_plain = not optimise and settings.via == "direct"
    if problem.failing and (is_plain or strategy.upper_bound(deadline) >= MISSING_WEIGHT):
        problem = problem.with_gaps(deadline) or problem
        strategy = strategy_for(problem, settings, deadline)
        strategy.upper_bound(deadline)
    if settings.via == "cbmc":
        from .solvers.cbmc import encode_with_cbmc

        if problem.failing:
            strategy.investigate(deadline)
        clauses: Clauses = encode_with_cbmc(problem, problem.suspects, range(len(problem.failing)), deadline)
        clauses.certain_up_to = 0
        clauses.limit_optimality(clauses.approximated, 0)
    else:
        clauses = (
            strategy.clauses(deadline, optimise=optimise) if problem.failing else problem.whole_encoding((), deadline)
        )
    entries, report = _entries(problem, clauses, optimise), problem.report()
    report.notes += approximation_notes(clauses.approximated) + clauses.notes
    if problem.failing:
        strategy.add_hints(report, clauses, entries, deadline)
    elif report.undecided:
        strategy.suspect_long_runs(report, deadline)
    if deadline.meter.was_late and not clauses.notes:
        report.notes.append("the time limit cut the work short, so another run may rank the suspects better")
    formula, listed = clauses.formula, [entry for group in entries.values() for entry in group]
    formula.check_limits()
    instance = Instance(
        formula.variables, formula.clauses, listed, report, clauses.certain_up_to, clauses.optimal_up_to
    )
    return instance, clauses.statistics


def _entries(problem: Problem, clauses: Clauses, optimise: bool) -> dict[int, list[Entry]]:
    """The health variables of each component."""
    components, regions = problem.components, problem.leaders() if optimise else {}
    entries: dict[int, list[Entry]] = defaultdict(list)
    for site, variable in sorted(clauses.health.literals.items()):
        entry = Entry(variable, problem.weight(site.component), problem.describe([site])[0])
        entry.stands_for = [components[gate].name for gate in regions.get(site.component, ()) if gate != site.component]
        entries[site.component].append(entry)
    for component, group in entries.items():
        group[0].reason = problem.reason(component)
    return entries
