"""A course's tests of a program, with the outputs of its reference."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cfc.deadline import Deadline
from cfc.errors import CourseError, InputError
from cfc.execution.programs.evaluator import Evaluator
from cfc.files import read_source
from cfc.frontends.c.lowering.translator import parse_and_check, translate
from cfc.includes import System, read_system
from cfc.observations.programs.formats import read_tests
from cfc.observations.programs.reading import Reading
from cfc.observations.programs.tests import Observed, Test
from cfc.options import Options
from cfc.problems.course import Course

from .drivers import check_hidden_names


def read_course(paths: Sequence[Path], reference: Path | None, options: Options, deadline: Deadline) -> Course[Test]:
    notes: list[str] = []
    files = [path for path in paths if path.suffix != ".c"]
    try:
        drivers = [read_source(path, options.max_file_size) for path in paths if path.suffix == ".c"]
        tests = read_tests(files, Reading(options, notes, needs_outputs=not reference)) if files else []
        for test in tests:
            _ = test.expected
        if drivers and not files:
            check_hidden_names(drivers, options.hidden)
    except InputError as error:
        raise CourseError(error, error.message) from None
    if not reference:
        return Course(tests, None, drivers, notes)
    try:
        sources, includes = read_system([reference], options)
        correct = System([*sources, *drivers], includes)
        evaluator = reference_evaluator(correct, Observed.by(tests), options, deadline)
        tests = [_completed(test, evaluator, deadline) for test in tests]
    except InputError as error:
        raise CourseError(error, "the reference does not compile, or does not finish a test") from None
    return Course(tests, correct._replace(includes=includes.opened()), drivers, notes)


def reference_evaluator(reference: System, observed: Observed, options: Options, deadline: Deadline) -> Evaluator:
    program = translate(*parse_and_check(reference, options, deadline), options, {}, observed=observed)
    return Evaluator(program, options)


def _completed(test: Test, evaluator: Evaluator, deadline: Deadline) -> Test:
    run = evaluator.run(test.unchecked, deadline=deadline)
    if run.status is None:
        event = run.events[-1]
        raise InputError(f"the reference itself does not finish test {test.name}: {event.message}", event.span)
    comparison = test.comparison._replace(mode="contains") if test.comparison.mode == "regex" else test.comparison
    status = None if test.exit is None else run.status
    return replace(test.unchecked, stdout=run.output, exit=status, comparison=comparison, files_out=test.files_out)
