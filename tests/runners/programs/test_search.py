"""The order in which single components get their turns."""

import pytest

from cfc import Options
from cfc.deadline import NEVER, Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.evaluator import Evaluator
from cfc.ir.components import Site
from cfc.problems.loading import load
from cfc.problems.programs.fixing.repairs import Repairs
from cfc.problems.programs.prober import Prober
from cfc.runners import tuning
from cfc.runners.programs.checker import ProgramChecker
from support import diagnosed, in_main, write_program

BODY = """int n, x = 1;
scanf("%d", &n);
int y = 2;
if (n > 100) x = x * 2;
printf("%d", x + y);"""


def test_what_could_only_equal_the_best_waits_until_nothing_can_beat_it(tmp_path, monkeypatch):
    turns, refute = [], ProgramChecker.refute

    def with_two_hard_ones(checker, candidate, deadline):
        text = checker.problem.components[min(candidate).component].span.text
        if text in ("n > 100", "y = 2"):
            turns.append(text)
            if deadline.work_left < 10 * tuning.FIRST_TURN:
                raise OutOfTime
        return refute(checker, candidate, deadline)

    monkeypatch.setattr(Prober, "probe", lambda *_: None)
    monkeypatch.setattr(ProgramChecker, "refute", with_two_hard_ones)
    report = diagnosed(write_program(tmp_path, in_main(BODY), [("5", "9")]))
    assert turns[:6] == ["n > 100", "y = 2", "n > 100", "n > 100", "y = 2", "y = 2"]
    assert report.optimal and {d.components[0].text for d in report.diagnoses} == {"x = 1", "y = 2"}


def with_one_that_needs(monkeypatch, text, work):
    """The turns that a component gets which cannot even start with less, and then spends all that it is given."""
    turns, refute = [], ProgramChecker.refute

    def hard(checker, candidate, deadline):
        if checker.problem.components[min(candidate).component].span.text == text:
            turns.append((deadline.work_left, checker.problem.investigation.repairs.fixer.tried))
            if deadline.work_left < work:
                raise OutOfTime
        return refute(checker, candidate, deadline)

    monkeypatch.setattr(Prober, "probe", lambda *_: None)
    monkeypatch.setattr(ProgramChecker, "refute", hard)
    return turns


def test_fixes_are_sought_before_a_turn_that_may_take_all_the_time(tmp_path, monkeypatch):
    turns = with_one_that_needs(monkeypatch, "n > 100", 100)
    assert diagnosed(write_program(tmp_path, in_main(BODY), [("5", "9")])).optimal
    assert next(tried for work, tried in turns if work >= 100) > 0


def test_no_turn_for_listing_is_longer_than_all_listing_may_be(tmp_path, monkeypatch):
    turns = with_one_that_needs(monkeypatch, "y = 2", 100)
    report = diagnosed(write_program(tmp_path, in_main(BODY), [("5", "9")]))
    assert report.optimal and not report.complete
    assert max(work for work, _ in turns) <= tuning.WORK_FOR_LISTING


def test_a_print_is_not_first_only_because_nothing_cheaper_was_decided(tmp_path, monkeypatch):
    def out_of_time(*_):
        raise OutOfTime

    monkeypatch.setattr(Prober, "probe", lambda *_: None)
    monkeypatch.setattr("cfc.runners.programs.search._search_in_stages", out_of_time)
    monkeypatch.setattr(Repairs, "advance", lambda *_: None)
    body = BODY.replace("int y = 2;", "int y = 2;\nx = x * n + y * y - n / 2;")
    report = diagnosed(write_program(tmp_path, in_main(body), [("5", "2")]))
    assert report.diagnoses[0].components[0].kind == "output" and report.suspects[0].kind != "output"


LONG = """int n, sum = 0;
scanf("%d", &n);
for (int i = 0; i < n; i++) if (i % 3) sum = (sum + i) % 1000;
if (n > 3000000) puts("long"); else printf("%d\\n", sum);"""


def test_a_long_run_gets_turns_with_room_for_it_and_what_runs_once_goes_first(tmp_path, monkeypatch):
    turns, refute = [], ProgramChecker.refute

    def recording(checker, candidate, deadline):
        turns.append((checker.problem.components[min(candidate).component].span.text, deadline.work_left))
        return refute(checker, candidate, deadline)

    monkeypatch.setattr(Prober, "probe", lambda *_: None)
    monkeypatch.setattr(ProgramChecker, "refute", recording)
    report = diagnosed(write_program(tmp_path, in_main(LONG), [("3000000", "long\n")]), limit=1)
    assert turns[0][0] == "n > 3000000" and turns[0][1] > tuning.FIRST_TURN and report.optimal


def test_most_edits_never_meet_a_long_test(tmp_path, monkeypatch):
    tests = [("40000", "long\n"), ("5", "7\n"), ("9", "27\n")]
    repairs = load(write_program(tmp_path, in_main(LONG), tests), None, None, Options(), NEVER).investigation.repairs
    inputs, run = [], Evaluator.run
    monkeypatch.setattr(
        Evaluator, "run", lambda self, test, **rest: inputs.append(test.stdin) or run(self, test, **rest)
    )
    repairs.advance(NEVER.allowing(0.3))
    assert 0 < inputs.count(b"40000") < repairs.fixer.tried / 2


def test_where_runs_are_dear_a_conflict_comes_before_any_steering(tmp_path, monkeypatch):
    monkeypatch.setattr(Prober, "probe", lambda *_: None)
    monkeypatch.setattr(Prober, "steer", lambda *_: pytest.fail("a long run was steered"))
    report = diagnosed(
        write_program(tmp_path, in_main(LONG.replace("3000000", "4000000")), [("3000000", "9999999999\n")])
    )
    assert report.optimal and report.suspects[0].kind == "output"


def test_a_check_with_no_limit_gets_past_steering(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "WORK_TO_STEER_A_HARD_ONE", 0.01)
    body = 'int s = 0;\nfor (int i = 0; i < 60; i++) if (i > 3) s ^= 2 * i;\nprintf("%d", s);'
    problem = load(write_program(tmp_path, in_main(body), [("", "1")]), None, None, Options(), NEVER)
    checker = ProgramChecker(problem)
    checker.prober.explore = lambda *_: None
    checker.prober.refute_by_a_conflict = lambda *_, closely: False
    candidate = frozenset(Site(each.id) for each in problem.components if each.span.text == "i > 3")
    checker.tries[candidate] = 1
    assert checker.refute(candidate, Deadline()) == [0]


def test_one_that_keeps_passing_tests_does_not_wait_for_the_others(tmp_path, monkeypatch):
    turns, passes = [], ProgramChecker._passes

    def one_test_in_a_turn(checker, candidate, observation, deadline):
        if observation not in checker.prober.witnesses[candidate]:
            deadline.check()
            turns.append(checker.problem.components[min(candidate).component].span.text)
        verdict = passes(checker, candidate, observation, deadline)
        deadline.spend(deadline.work_left * (observation == len(checker.prober.witnesses[candidate]) - 1))
        return verdict

    monkeypatch.setattr(Prober, "probe", lambda *_: None)
    monkeypatch.setattr(ProgramChecker, "_passes", one_test_in_a_turn)
    body = BODY.replace("printf", "if (n < 0) x++;\nprintf")
    diagnosed(write_program(tmp_path, in_main(body), [(str(n), "4") for n in range(4)]))
    assert turns[:4] == ["n > 100"] * 4


def test_what_only_inexact_clauses_allow_is_not_called_optimal(tmp_path):
    """No sine is 2, but the clauses leave sin open."""
    program = write_program(tmp_path, in_main('double x = 1;\nif (sin(x) > 2)\nputs("big");'), [("", "big\n")])
    hopeful = diagnosed(program, only="2")
    assert hopeful.status == "diagnosed" and not hopeful.optimal and "too hopeful" in " ".join(hopeful.notes)
    certain = diagnosed(program)
    assert certain.optimal and certain.diagnoses[0].components[0].line == 3
