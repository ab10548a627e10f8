"""One function per command. Each gives the exit status, and imports what only it needs."""

import sys
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from cfc.deadline import Deadline
from cfc.errors import InputError, OutOfTime
from cfc.files import read_lines, write_text
from cfc.options import Options
from cfc.problems.base import Problem
from cfc.problems.loading import load
from cfc.report import Report
from cfc.runners.diagnosis import Diagnoser, check_tools
from cfc.runners.reports.formats import render
from cfc.runners.settings import Settings

from . import terminal
from .arguments import collect

_EXIT_STATUSES = {"diagnosed": 0, "passing": 0, "unexplained": 1, "timeout": 1, "error": 2}


def answer(report: Report, arguments: Namespace) -> int:
    for note in report.notes:
        terminal.note(note)
    everything = "limit" in arguments or "all" in arguments
    terminal.write(render(report, arguments.format, colour=terminal.wants_colour(), everything=everything))
    return _EXIT_STATUSES[report.status]


def out_of_time(arguments: Namespace) -> int:
    if "format" in arguments:
        return answer(Report("timeout"), arguments)
    terminal.note("the time ran out; nothing was written")
    return 1


def _deliver(text: str, output: Path | None) -> None:
    if output:
        write_text(output, text)
    else:
        terminal.write(text)


def _refuse_overwriting(output: Path | None, *inputs: Path | None) -> None:
    if output and output.exists() and any(path and path.exists() and output.samefile(path) for path in inputs):
        raise InputError(f"{output} is an input of this command, and would be overwritten")


def diagnose(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    diagnoser = Diagnoser(arguments.system, Options(**collect(arguments, Options)), settings, deadline)

    def status() -> str:
        search = diagnoser.search
        return diagnoser.stage + (f": cost {search.lower_bound:g} to {search.best_cost:g}" if search else "")

    with terminal.supervised(deadline, status, lambda: answer(diagnoser.report(), arguments)):
        report = diagnoser.run(arguments.tests, arguments.reference)
    return answer(report, arguments)


def compile(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    options = Options(**collect(arguments, Options))
    _refuse_overwriting(arguments.output, *arguments.system, arguments.tests, arguments.reference)
    with terminal.supervised(deadline, lambda: "compiling", lambda: out_of_time(arguments)):
        if arguments.emit == "ir":
            from cfc.ir.printer import print_program
            from cfc.problems.loading import load_program

            _deliver(print_program(load_program(arguments.system, options, deadline)), arguments.output)
            return 0
        start = time.monotonic()
        problem = load(arguments.system, arguments.tests, arguments.reference, options, deadline)
        if problem.is_circuit:
            _settle_vectors(problem, deadline)
        if arguments.emit == "harness":
            from cfc.backends.harness.harness import write_harness

            _deliver(write_harness(problem, problem.suspects, range(len(problem.failing))).text, arguments.output)
            for note in problem.notes:
                terminal.note(note)
        else:
            _write_instance(problem, arguments, settings, deadline, time.monotonic() - start)
    return 0


def _settle_vectors(problem: Problem, deadline: Deadline) -> None:
    """With only a reference netlist, the vectors are those that diagnosing it comes to need."""
    from cfc.problems.circuits.problem import CircuitProblem
    from cfc.runners.algorithms.search import Search
    from cfc.runners.algorithms.unified import unified
    from cfc.runners.circuits.checker import CircuitChecker

    assert isinstance(problem, CircuitProblem)
    checker = CircuitChecker(problem, deadline)
    if problem.is_exhaustive and problem.failing:
        unified(Search(problem, checker, Settings(), deadline))


def _write_instance(
    problem: Problem, arguments: Namespace, settings: Settings, deadline: Deadline, loading: float
) -> None:
    from cfc.instance.building import build_instance, encode_all
    from cfc.instance.wcnf import wcnf_text

    start = time.monotonic()
    if settings.via == "cbmc":
        from cfc.runners.solvers.cbmc import encode_with_cbmc

        encoding = encode_with_cbmc(problem, problem.suspects, range(len(problem.failing)), deadline)
    else:
        encoding = encode_all(problem, deadline)
    instance = build_instance(problem, encoding, deadline)
    encoded = time.monotonic()
    if arguments.output:
        instance.write(arguments.output, arguments.dialect)
    else:
        for text in wcnf_text(instance.variables, instance.hard, instance.soft, arguments.dialect, instance.comments()):
            terminal.write(text)
    for note in instance.report.notes:
        terminal.note(note)
    sizes = f"{instance.variables:,} variables, {len(instance.hard):,} hard and {len(instance.entries):,} soft clauses"
    terminal.note(f"{len(problem.failing)} of {instance.report.tests} tests fail; {sizes}")
    if arguments.stats:
        terminal.note(
            f"testing {loading:.2f} s, encoding {encoded - start:.2f} s, writing {time.monotonic() - encoded:.2f} s"
        )
        for place, bound in instance.report.bounds.items():
            terminal.note(f"bound: {place}: {bound}")


def solve(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    from cfc.instance.answers import answer_text
    from cfc.instance.format import read_instance
    from cfc.runners.solvers.catalogue import resolve
    from cfc.runners.solvers.external import solve_externally

    solver = resolve(settings.solver or "rc2", arguments.dialect)
    _refuse_overwriting(arguments.output, arguments.instance)
    with terminal.supervised(deadline, lambda: f"solving with {solver.name}", lambda: out_of_time(arguments)):
        instance = read_instance(arguments.instance)
        try:
            solution = solve_externally(solver, instance.variables, instance.hard, instance.soft, deadline)
            text = answer_text(solution.model, instance.soft, solution.is_optimal) if solution else "s UNSATISFIABLE\n"
        except OutOfTime:
            solution, text = None, "s UNKNOWN\n"
            terminal.note("the time ran out before the solver had a model")
    _deliver(text, arguments.output)
    return 0 if solution else 1


def decode(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    from cfc.api import decode_output
    from cfc.instance.decoding import find_instance

    path = None if arguments.model == "-" else Path(arguments.model)
    if path is None and sys.stdin.isatty():
        raise InputError("give the file with the solver's output, or pipe it in")
    with terminal.supervised(deadline, lambda: "decoding", lambda: out_of_time(arguments)):
        output = b"".join(read_lines(path)) if path else sys.stdin.buffer.read()
        report = decode_output(output, arguments.instance or find_instance(path))
    return answer(report, arguments)


def batch(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    from cfc.runners.batch.jobs import find_jobs
    from cfc.runners.batch.running import Resources, run_batch
    from cfc.runners.reports.formats import render_batch

    settings = replace(settings, timeout=arguments.timeout_each)
    check_tools(settings)
    options, output = Options(**collect(arguments, Options)), arguments.output or Path("cfc-results.jsonl")
    jobs = find_jobs(arguments.systems, arguments.tests, arguments.reference, options, settings)
    reports: list[Report] = []

    def finish() -> int:
        terminal.note(f"one line for each system is in {output}")
        if len(reports) < len(jobs):
            left = len(jobs) - len(reports)
            terminal.note(
                f"--timeout ended the batch with {left} systems left; run it again to go on (--timeout-each limits one)"
            )
        terminal.write(render_batch(sorted(reports, key=lambda report: report.system), arguments.format))
        return int(len(reports) < len(jobs))

    with terminal.supervised(deadline, lambda: f"{len(reports)} of {len(jobs)} systems", finish):
        for report in run_batch(
            jobs, output, Resources(arguments.jobs, arguments.max_memory, arguments.scheduler), deadline
        ):
            reports.append(report)
    return finish()


def inject(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    from cfc.runners.circuits.injection import inject_faults

    for output in (arguments.output, arguments.faulty):
        _refuse_overwriting(output, arguments.netlist)
    injection = inject_faults(arguments.netlist, arguments.faults, arguments.vectors, arguments.seed, deadline)
    _deliver(injection.table, arguments.output)
    if arguments.faulty:
        write_text(arguments.faulty, injection.netlist)
    terminal.note("stuck: " + ", ".join(f"{gate} at {value}" for gate, value in injection.faults.items()))
    return 0


def solvers(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    from cfc.runners.solvers.catalogue import KNOWN, available

    for name, known in KNOWN.items():
        terminal.write(f"{name:12} {'available' if available(name) else 'missing: ' + known.how_to_get}\n")
    terminal.write("Any other solver works as a command: --solver 'my-solver --its-flag {}'\n")
    return 0
