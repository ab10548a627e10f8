"""From file names to a problem."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from cfc import machine, tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.ir import nodes as ir
from cfc.ir.validator import validate
from cfc.kinds import SUFFIXES, kind_of
from cfc.options import Options

from .base import Problem
from .weights import assign_weights

PathLike = str | os.PathLike[str]
Paths = PathLike | Sequence[PathLike]


def _listed(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths))


def system_paths(system: Paths) -> list[Path]:
    paths = _listed(system)
    kinds = {SUFFIXES.get(path.suffix.lower()) for path in paths}
    if len(kinds) != 1 or None in kinds:
        forms = "one or more .c or .v files, or one .bench, .blif, .aag or .aig file"
        raise InputError(f"a system is {forms}, not {' '.join(map(str, paths))}")
    return paths


def _problem_class(system: Path) -> type[Problem]:
    stack = machine.stack()
    frames = tuning.RECURSION_LIMIT if stack >= tuning.STACK else stack // tuning.STACK_PER_FRAME
    sys.setrecursionlimit(max(sys.getrecursionlimit(), int(frames)))
    found: type[Problem] = kind_of(system).module("cfc.problems.{}.problem").PROBLEM
    return found


def load(
    system: Paths, tests: Paths | None, reference: PathLike | None, options: Options, deadline: Deadline
) -> Problem:
    paths = system_paths(system)
    kind = kind_of(paths[0])
    named = [] if tests is None else _listed(tests)
    # A folder of tests that holds part of the system holds a driver.
    beside = [path for path in kind.default_tests(paths[0]) if not any(part.is_relative_to(path) for part in paths)]
    found = named or list(filter(Path.exists, beside))[:1]
    correct = None if reference is None else Path(reference)
    if correct and correct.suffix.lower() not in kind.suffixes:
        raise InputError(f"the reference must be a {' or '.join(kind.suffixes)} file too, not {correct}")
    problem = _problem_class(paths[0]).load(paths, found, correct, options, deadline)
    if found and not named:
        problem.notes.insert(0, f"using the tests in {found[0]}")
    return problem


def load_program(system: Paths, options: Options, deadline: Deadline) -> ir.Program:
    """The IR of a system alone, which needs no tests."""
    paths = system_paths(system)
    program = _problem_class(paths[0]).translate(paths, options, deadline)
    assign_weights(program.components, options.weights)
    validate(program)
    return program
