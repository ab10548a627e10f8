"""`cfc compile`."""

import time
from argparse import Namespace

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.instance.wcnf import wcnf_text
from cfc.ir.printer import print_program
from cfc.options import Options
from cfc.problems.base import Problem
from cfc.problems.loading import load_program
from cfc.runners.cli import terminal
from cfc.runners.cli.answers import deliver, out_of_time, refuse_overwriting
from cfc.runners.cli.arguments import collect
from cfc.runners.compiling import compiled, observed
from cfc.runners.settings import Settings


def run(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    options = Options(**collect(arguments, Options))
    refuse_overwriting(arguments.output, *arguments.system, *arguments.tests or (), arguments.reference)
    if arguments.bare and (not arguments.output or arguments.emit != "wcnf"):
        raise InputError("--bare writes an instance and a file beside it, so it needs -o FILE and no other --emit")
    with terminal.supervised(deadline, lambda: "compiling", lambda: out_of_time(arguments)):
        if arguments.emit == "ir":
            if options.hidden:
                raise InputError("--emit ir prints the whole program, and so cannot keep a driver's tests hidden")
            deliver(print_program(load_program(arguments.system, options, deadline)), arguments.output)
            return 0
        start = time.monotonic()
        problem = observed(arguments.system, arguments.tests, arguments.reference, options, deadline)
        if arguments.emit == "harness":
            problem = problem.with_gaps(deadline) or problem
            deliver(problem.harness(problem.suspects, _shown(problem)).text, arguments.output)
            for note in problem.notes:
                terminal.note(note)
        else:
            _write_instance(problem, arguments, settings, deadline, time.monotonic() - start)
    return 0


def _shown(problem: Problem) -> list[int]:
    """A harness spells out its tests, and the whole program."""
    shown = [index for index, name in enumerate(problem.failing) if name not in problem.hidden]
    if any(source.is_hidden for source in problem.system.sources) or (problem.failing and not shown):
        raise InputError("a harness would spell out the hidden tests, and cannot do without them")
    if left_out := len(problem.failing) - len(shown):
        problem.notes.append(f"the harness leaves out {left_out} failing test(s), which are hidden")
    return shown


def _write_instance(
    problem: Problem, arguments: Namespace, settings: Settings, deadline: Deadline, loading: float
) -> None:
    start = time.monotonic()
    instance, statistics = compiled(problem, settings, deadline, optimise=bool(arguments.level) and not arguments.paper)
    encoded = time.monotonic()
    if arguments.output:
        instance.write(arguments.output, arguments.dialect, is_bare=arguments.bare)
    else:
        for text in wcnf_text(instance.variables, instance.hard, instance.soft, arguments.dialect, instance.comments()):
            terminal.write(text)
    for note in instance.report.notes:
        terminal.note(note)
    if problem.hidden.intersection(problem.failing):
        terminal.note("the clauses encode hidden tests, so the instance is not for students")
    sizes = f"{instance.variables:,} variables, {len(instance.hard):,} hard and {len(instance.entries):,} soft clauses"
    terminal.note(f"{len(problem.failing)} of {instance.report.tests} tests fail; {sizes}")
    if arguments.stats:
        terminal.note(
            f"testing {loading:.2f} s, encoding {encoded - start:.2f} s, writing {time.monotonic() - encoded:.2f} s"
        )
        for line in statistics:
            terminal.note(line)
        for place, bound in instance.report.bounds.items():
            terminal.note(f"bound: {place}: {bound}")
