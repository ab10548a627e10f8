"""From file names to a problem."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cfc import machine, tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.includes import System, read_system
from cfc.ir import nodes as ir
from cfc.ir.validator import validate
from cfc.kinds import SUFFIXES, SystemKind, kind_of
from cfc.options import Options

from .base import Problem
from .course import Course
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


def _problem_class(kind: SystemKind) -> type[Problem]:
    stack = machine.stack()
    frames = tuning.RECURSION_LIMIT if stack >= tuning.STACK else stack // tuning.STACK_PER_FRAME
    sys.setrecursionlimit(max(sys.getrecursionlimit(), int(frames)))
    found: type[Problem] = kind.module("cfc.problems.{}.problem").PROBLEM
    return found


def read_course(
    kind: SystemKind, tests: Sequence[Path], reference: Path | None, options: Options, deadline: Deadline
) -> Course[Any]:
    if reference and reference.suffix.lower() not in kind.suffixes:
        raise InputError(f"the reference must be a {' or '.join(kind.suffixes)} file too, not {reference}")
    return _problem_class(kind).read_course(tests, reference, options, deadline)


def judged(system: System, course: Course[Any], options: Options, deadline: Deadline) -> Problem:
    return _problem_class(kind_of(system.name)).load(system, course, options, deadline)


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
    read = read_system(paths, options, [*found, *filter(None, [correct])])
    course = read_course(kind, found, correct, options, deadline)
    problem = judged(read, course, options, deadline)
    problem.notes[:0] = [f"using the tests in {path}" for path in found if not named] + course.notes
    return problem


def load_program(system: Paths, options: Options, deadline: Deadline) -> ir.Program:
    """The IR of a system alone, which needs no tests."""
    paths = system_paths(system)
    program = _problem_class(kind_of(paths[0])).translate(read_system(paths, options), options, deadline)
    assign_weights(program.components, options.weights)
    validate(program)
    return program
