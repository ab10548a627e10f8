"""From file names to a problem. Each front end is imported only when it is needed."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.files import read_source
from cfc.ir import nodes as ir
from cfc.options import Options

from .base import Problem
from .weights import assign_weights

PathLike = str | os.PathLike[str]
Paths = PathLike | Sequence[PathLike]

# Syntax trees, and the chains that unrolled loops make, are walked recursively.
_RECURSION_LIMIT = 50_000


def system_paths(system: Paths) -> list[Path]:
    paths = [Path(system)] if isinstance(system, str | os.PathLike) else list(map(Path, system))
    suffixes = [path.suffix.lower() for path in paths]
    if not paths or (suffixes != [".bench"] and set(suffixes) != {".c"}):
        raise InputError(f"a system is one or more .c files or one .bench file, not {' '.join(map(str, paths))}")
    return paths


def _prepared(system: Paths) -> list[Path]:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    return system_paths(system)


def default_tests(system: Path) -> list[Path]:
    """Where tests are looked for, in order."""
    if system.suffix.lower() == ".bench":
        return [system.with_suffix(".csv"), system.with_suffix(".test")]
    return [system.with_suffix(".tests"), system.with_suffix(".jsonl"), system.with_name("tests")]


def load(
    system: Paths, tests: PathLike | None, reference: PathLike | None, options: Options, deadline: Deadline
) -> Problem:
    paths = _prepared(system)
    found = Path(tests) if tests is not None else next(filter(Path.exists, default_tests(paths[0])), None)
    correct = None if reference is None else Path(reference)
    if correct and correct.suffix.lower() != paths[0].suffix.lower():
        raise InputError(f"the reference must be a {paths[0].suffix} file too, not {correct}")
    load_system = _circuit_problem if paths[0].suffix.lower() == ".bench" else _program_problem
    problem = load_system(paths, found, correct, options, deadline)
    if tests is None and found:
        problem.notes.insert(0, f"using the tests in {found}")
    return problem


def load_program(system: Paths, options: Options, deadline: Deadline) -> ir.Program:
    """The IR of a system alone, which needs no tests."""
    from cfc.ir.validator import validate

    paths = _prepared(system)
    if paths[0].suffix.lower() == ".bench":
        program = read_circuit(paths[0], options, deadline)
    else:
        from cfc.frontends.c.lowering.translator import parse, translate

        sources = [read_source(path, options.max_file_size) for path in paths]
        program = translate(*parse(sources, options, deadline), options)
    assign_weights(program.components, options.weights)
    validate(program)
    return program


def read_circuit(path: Path, options: Options, deadline: Deadline) -> ir.Program:
    from cfc.frontends.netlists.formats import read_netlist
    from cfc.frontends.netlists.translator import translate

    return translate(read_netlist(read_source(path, options.max_file_size), deadline), options)


def _no_tests(system: Path) -> InputError:
    return InputError(f"no tests: looked for {', '.join(map(str, default_tests(system)))}; name them with --tests")


def _circuit_problem(
    paths: list[Path], tests: Path | None, reference: Path | None, options: Options, deadline: Deadline
) -> Problem:
    from cfc.observations.circuits.formats import read_vectors

    from .circuits.problem import CircuitProblem

    golden = read_circuit(reference, options, deadline) if reference else None
    problem = CircuitProblem(str(paths[0]), read_circuit(paths[0], options, deadline), options, golden)
    if tests:
        problem.observe(read_vectors(tests, problem.network.nets, options.max_file_size))
    elif not golden:
        raise _no_tests(paths[0])
    problem.is_exhaustive = not tests
    return problem


def _program_problem(
    paths: list[Path], tests: Path | None, reference: Path | None, options: Options, deadline: Deadline
) -> Problem:
    from cfc.observations.programs.formats import read_tests
    from cfc.observations.programs.tests import Test, with_unix_line_ends

    from .programs.problem import ProgramProblem, with_reference_outputs

    sources = [read_source(path, options.max_file_size) for path in paths]
    problem = ProgramProblem(sources, options, deadline)
    if not tests and not problem.has_assertions:
        raise _no_tests(paths[0])
    suite = read_tests(tests, options.max_file_size, needs_outputs=not reference) if tests else [Test("empty input")]
    if reference:
        suite = with_reference_outputs(suite, read_source(reference, options.max_file_size), options, deadline)
    elif not any("\\r" in source.text for source in sources):
        saved, suite = suite, list(map(with_unix_line_ends, suite))
        if saved != suite:
            problem.notes.append("tests with Windows (CRLF) line ends were read as if they had Unix ones")
    problem.observe(suite, deadline)
    return problem
