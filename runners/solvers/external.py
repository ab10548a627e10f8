"""MaxSAT solvers that are programs of their own. Each answer is checked against the formula."""

from collections.abc import Mapping, Sequence

from cfc.backends.clauses.logic.formula import Formula, Model
from cfc.deadline import Deadline
from cfc.errors import InputError, OutOfTime
from cfc.instance.answers import read_answer
from cfc.instance.decoding import checked_model
from cfc.instance.wcnf import write_wcnf

from . import process
from .catalogue import Solver, resolve
from .maxsat import Optimiser, Solution


def solve_externally(
    solver: Solver, variables: int, hard: Sequence[Sequence[int]], soft: Mapping[int, int], deadline: Deadline
) -> Solution | None:
    """None if there is no model. Raises `OutOfTime` if none was found by the deadline."""
    with process.scratch_folder() as folder:
        path = folder / "instance.wcnf"
        write_wcnf(path, variables, hard, soft, solver.dialect)
        command = [word.replace("{}", str(path)) for word in solver.command]
        finished = process.run(command, deadline, most_output=(1 << 26) + 400 * variables)
    lines = finished.output.decode(errors="replace").splitlines()
    try:
        answer = read_answer(lines, variables)
        if answer.status == "UNSATISFIABLE":
            return None
        if answer.values is not None:
            if finished.was_stopped:
                answer.cost = None  # It may belong to a better model that was never printed.
            return Solution(checked_model(answer, variables, hard, soft), answer.is_optimal or not soft)
    except InputError as error:
        if not finished.was_stopped:
            raise InputError(f"{solver.name} gave a wrong answer: {error.message}") from None
        if earlier := _previous_model(lines, variables, hard, soft):
            return Solution(earlier, False)
    if finished.was_stopped:
        raise OutOfTime
    raise InputError(f"{solver.name} printed no model; it {finished.summary}")


def _previous_model(
    lines: list[str], variables: int, hard: Sequence[Sequence[int]], soft: Mapping[int, int]
) -> Model | None:
    """The last whole model of a solver that was killed in the middle of printing another."""
    starts = [n for n, line in enumerate(lines) if line.startswith("v") and n and not lines[n - 1].startswith("v")]
    try:
        answer = read_answer(lines[: starts[-1] if starts else 0], variables)
        answer.cost = None
        return checked_model(answer, variables, hard, soft)
    except InputError:
        return None


class ExternalOptimiser(Optimiser):
    """Starts the solver afresh for every call."""

    def __init__(self, formula: Formula, solver: str) -> None:
        super().__init__(formula)
        self.solver = resolve(solver)

    def solve(self, soft: dict[int, int], ceiling: float) -> Solution | None:
        formula = self.formula
        formula.deadline.check()
        return solve_externally(self.solver, formula.variables, formula.clauses, soft, formula.deadline)
