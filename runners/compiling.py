"""One whole compilation, for the command and for Python alike."""

from pathlib import Path

from cfc.deadline import Deadline
from cfc.instance.format import Instance
from cfc.options import Options
from cfc.problems.base import Clauses, Problem
from cfc.problems.compiling import build_instance, encode
from cfc.problems.loading import PathLike, Paths, load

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
) -> list[str]:
    """Write the WCNF instance of a system and its tests; give the names of the failing ones.

    >>> compile_instance("examples/grade/grade.c", "grade.wcnf")
    ['sixty']
    """
    deadline = Deadline(timeout)
    problem = observed(system, tests, reference, options or Options(), deadline)
    instance, _ = compiled(problem, Settings(fixes=fixes), deadline, optimise=optimise)
    instance.write(Path(output), dialect)
    return instance.report.failing


def observed(
    system: Paths, tests: Paths | None, reference: PathLike | None, options: Options, deadline: Deadline
) -> Problem:
    """With the failing observations that only a solver can tell or find."""
    problem = load(system, tests, reference, options, deadline)
    strategy_for(problem, Settings(), deadline).settle_observations()
    return problem


def compiled(problem: Problem, settings: Settings, deadline: Deadline, *, optimise: bool) -> tuple[Instance, list[str]]:
    """The instance, and what each pass did."""
    optimise &= settings.via == "direct"
    if settings.via == "cbmc":
        from .solvers.cbmc import encode_with_cbmc

        if problem.failing:
            problem.investigate(deadline)
        encoding: Clauses = encode_with_cbmc(problem, problem.suspects, range(len(problem.failing)), deadline)
        encoding.certain_up_to = 0
        encoding.limit_optimality(encoding.approximated, 0)
    else:
        encoding = encode(problem, deadline, optimise=optimise)
    return build_instance(problem, encoding, deadline, optimise=optimise, fixes=settings.fixes), encoding.statistics
