"""`cfc solve`."""

from argparse import Namespace

from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.instance.answers import answer_text
from cfc.instance.format import read_instance
from cfc.runners.cli import terminal
from cfc.runners.cli.answers import deliver, out_of_time, refuse_overwriting
from cfc.runners.settings import Settings
from cfc.runners.solvers.catalogue import resolve
from cfc.runners.solvers.external import solve_externally


def run(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    solver = resolve(settings.solver or "rc2", arguments.dialect)
    refuse_overwriting(arguments.output, arguments.instance)
    with terminal.supervised(deadline, lambda: f"solving with {solver.name}", lambda: out_of_time(arguments)):
        instance = read_instance(arguments.instance)
        try:
            solution = solve_externally(solver, instance.variables, instance.hard, instance.soft, deadline)
            text = answer_text(solution.model, instance.soft, solution.is_optimal) if solution else "s UNSATISFIABLE\n"
        except OutOfTime:
            solution, text = None, "s UNKNOWN\n"
            terminal.note("the time ran out before the solver had a model")
    deliver(text, arguments.output)
    return 0 if solution else 1
