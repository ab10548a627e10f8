"""Diagnosing a labelled program, and keeping all that the model is fitted on."""

import gc
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from cfc.deadline import NEVER, Deadline
from cfc.errors import InputError, OutOfTime
from cfc.kinds import kind_of
from cfc.observations.programs.tests import Test
from cfc.options import Options
from cfc.problems.loading import load, read_course
from cfc.problems.programs.problem import ProgramProblem
from cfc.runners.diagnosis import Diagnoser
from cfc.runners.programs.ranker import ProgramRanker
from cfc.runners.settings import Settings
from cfc.search.repair.judging import Runner, attempt
from cfc.search.repair.repairs import Repairs, Trial
from cfc.source import Span

Row = dict[str, Any]
SECONDS, MOST_JUDGED, STEPS_OF_A_FURTHER_TEST = 4, 8, 500_000
WORK_TO_GO_DEEPER = 0.5


def sample(row: Row) -> Row:
    """In a process of its own. With no `suspects` if the program is refused, or is not ranked in time."""
    gc.disable()
    options, deadline = Options(compare=row["compare"]), Deadline(row.get("seconds", SECONDS))
    diagnoser = Diagnoser(row["system"], Settings(cores=1, fixes="further" in row), deadline)
    with suppress(InputError):
        report = diagnoser.run(partial(load, row["system"], row["tests"], None, options))
        if isinstance(ranker := diagnoser.ranker, ProgramRanker) and ranker.problem.failing:
            further = cache(partial(_further_tests, ranker.problem, row))
            found = row | _evidence(ranker, row, further) | {"work": deadline.work, "optimal": report.optimal}
            is_mended = any(fix["is_faulty"] and fix["is_right"] is not False for fix in found["fixes"])
            is_rare = row["group"] == "omission" or "slips" in row["corpus"]
            return found | {"deeper": _deeper(ranker, row, further)} if is_rare and not is_mended else found
    return row


def _evidence(ranker: ProgramRanker, row: Row, further: Callable[[], list[Test]]) -> Row:
    problem, repairs = ranker.problem, ranker.investigation.repairs

    def place(index: int) -> Row:
        span = problem.components[index].span
        return {"id": index, "line": f"{Path(span.source.name).name}:{span.line}", "is_faulty": _is_faulty(span, row)}

    rated = sorted(ranker.ranking.candidates_for_showing(), key=lambda each: -each[0].chance)
    places = {place: index for index, place in enumerate(repairs.contexts)}
    return {
        "suspects": [place(index) | {"features": each} for index, each in ranker.ranking.features().items()],
        "contexts": list(repairs.contexts.values()),
        "tried": [(places[index, reach], rule, weight) for (index, reach, rule), weight in repairs.tried.items()],
        "fixes": [
            place(fix.edit.component.id)
            | {
                "context": places[fix.edit.component.id, fix.reach],
                "rule": fix.edit.rule,
                "text": fix.edit.changes[0][1],
                "features": features,
                "is_right": _is_right(problem, fix, further()) if rank < MOST_JUDGED and further() else None,
            }
            for rank, (fix, features) in enumerate(rated)
        ],
        "edits": ranker.edits,
    }


def _deeper(ranker: ProgramRanker, row: Row, further: Callable[[], list[Test]]) -> list[Row]:
    """The right fixes that a search of the faulty lines alone finds. Else a rule that starts low would stay so."""
    problem, repairs = ranker.problem, Repairs(ranker.problem, ranker.ledger)
    repairs.least_chance, repairs.mutants = 0, ranker.investigation.mutants
    repairs.places = {each: runs for each, runs in repairs.places.items() if _is_faulty(each.span, row)}
    with suppress(OutOfTime):
        list(repairs.advance(WORK_TO_GO_DEEPER, Deadline(SECONDS)))
    places = {place: index for index, place in enumerate(ranker.investigation.repairs.contexts)}
    fixes = [fix for each in repairs.fixes.values() for fix in each]
    return [
        {"context": places[place], "rule": fix.edit.rule, "is_faulty": True, "is_right": True}
        for fix in fixes[:MOST_JUDGED]
        if (place := (fix.edit.component.id, fix.reach)) in places and _is_right(problem, fix, further())
    ]


def _is_faulty(span: Span, row: Row) -> bool:
    is_in_the_file = Path(span.source.name).name == row.get("file", Path(span.source.name).name)
    return is_in_the_file and any(span.line <= line <= span.end_line for line in row["lines"])


def _further_tests(problem: ProgramProblem, row: Row) -> list[Test]:
    """Less those that the accepted version fails, as where several outputs are right."""
    with suppress(InputError, KeyError):
        tests = read_course(kind_of(Path(row["system"])), [Path(row["further"])], None, problem.options, NEVER).tests
        if "accepted" not in row:
            return list(tests)
        source, text = problem.system.sources[0], Path(row["accepted"]).read_text(errors="replace")
        run = problem.evaluator_with([(Span(source, 0, len(source.text)), text)], NEVER).run
        return [test for test in tests if _passes(run, test)]
    return []


def _is_right(problem: ProgramProblem, fix: Trial, tests: list[Test]) -> bool:
    with suppress(InputError):
        run = problem.evaluator_with(fix.edit.changes, NEVER).run
        return all(_passes(run, test) for test in tests)
    return False


def _passes(run: Runner, test: Test) -> bool:
    result = attempt(run, test, STEPS_OF_A_FURTHER_TEST, NEVER)
    return result is not None and result.passed
