"""The two searches that race on a program, each alone."""

import random

import pytest

from cfc.errors import LimitError, OutOfTime
from cfc.runners import tuning
from cfc.runners.programs import search as programs
from cfc.runners.programs.race import race
from mutation import CORRECT, mutants
from support import THREE_FAULTS, THREE_FAULTS_TESTS, diagnosed, evaluate, in_main, lines, places, write_program

# Without arrays or floats, so that the formula alone is quick.
SOURCE = """#define STEP 2
int main(void) {
    int n, sum = 0, count = 0;
    scanf("%d", &n);
    if (n > 1)
        printf("many ");
    for (int i = 0; i < n; i = i + 1)
        sum = sum + STEP;
    printf("%d ", sum);
    if (n < 1)
        count = count + 1;
    printf("%d.", n - count);
    return 0; }"""


@pytest.fixture(autouse=True)
def no_head_start(monkeypatch):
    monkeypatch.setattr(tuning, "HEAD_START", 0)


def too_large(deadline):
    raise LimitError("the number of clauses", "clauses", 0)


def tree_alone(tree, reach, by_formula, meanwhile):
    def never_finish(turns):
        while True:
            turns.spend(1e-3)
            turns.check()

    return race(tree, reach, never_finish, meanwhile)


def formula_alone(tree, reach, by_formula, meanwhile):
    return by_formula(tree.search.deadline)


@pytest.mark.parametrize("seed", range(24))
def test_the_tree_and_the_formula_list_the_same_diagnoses(tmp_path, monkeypatch, seed):
    generator = random.Random(seed)
    source, inputs = CORRECT["text"] if seed % 6 == 0 else (SOURCE, ["0", "1", "2"])
    tests = [(stdin, evaluate(source, stdin.encode()).output.decode()) for stdin in inputs]
    for _ in range(3):
        source = generator.choice(mutants(source))[0]
    source = source.replace("many", "most") if seed % 4 == 1 else source
    monkeypatch.setattr(tuning, "WORK_FOR_LISTING", 1000)
    program, reports = write_program(tmp_path, source, tests), []
    for search in (tree_alone, formula_alone):
        monkeypatch.setattr(programs, "race", search)
        reports.append(diagnosed(program, max_steps=2000, unwind=3, weights="flat" if seed % 5 == 2 else "tuned"))
    assert places(reports[0]) == places(reports[1])
    assert all(report.complete or not report.failing for report in reports)


def test_a_candidate_that_runs_out_of_its_turn_gets_another(tmp_path, monkeypatch):
    monkeypatch.setattr(programs, "race", tree_alone)
    monkeypatch.setattr(tuning, "FIRST_TURN", 1e-6)
    report = diagnosed(write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS))
    assert lines(report) == [[5, 7, 9]] and report.complete


def test_fixes_are_sought_before_a_long_turn_of_a_set(tmp_path, monkeypatch):
    tried, refute = [], programs.ProgramChecker.refute

    def hard_triples(checker, candidate, deadline):
        if len(candidate) == 3 and deadline.work_left < tuning.LONG_TURN:
            raise OutOfTime
        tried.append(checker.problem.investigation.repairs.fixer.tried * (len(candidate) == 3))
        return refute(checker, candidate, deadline)

    monkeypatch.setattr(programs, "race", tree_alone)
    monkeypatch.setattr(programs._Singles, "search_by_runs", lambda *_: None)
    monkeypatch.setattr(programs.ProgramChecker, "refute", hard_triples)
    monkeypatch.setattr("cfc.runners.diagnosis.Diagnoser._rank", lambda _: None)
    assert lines(diagnosed(write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS))) == [[5, 7, 9]] and any(tried)


def test_a_candidate_too_large_to_check_leaves_the_cost_unproven(tmp_path, monkeypatch):
    refute = programs.ProgramChecker.refute

    def refuse_triples(checker, candidate, deadline):
        return too_large(deadline) if len(candidate) == 3 else refute(checker, candidate, deadline)

    monkeypatch.setattr(programs, "race", tree_alone)
    monkeypatch.setattr(programs.ProgramChecker, "refute", refuse_triples)
    report = diagnosed(write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS))
    assert report.cost > 30 and not report.optimal and "stopped early" in report.notes[-2]


@pytest.mark.parametrize("search", [tree_alone, formula_alone])
def test_wrong_text_does_not_hide_a_faulty_input(tmp_path, monkeypatch, search):
    monkeypatch.setattr(programs, "race", search)
    program = write_program(tmp_path, in_main('scanf("%d", 0);\nprintf("no");'), [("1", "yes")])
    assert lines(diagnosed(program)) == [[2, 3]]
    assert diagnosed(program, trust="2").status == "unexplained"


def test_a_few_faults_in_a_short_program_need_no_formula(tmp_path, monkeypatch):
    monkeypatch.undo()
    report = diagnosed(write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS), stats=True)
    assert lines(report) == [[5, 7, 9]] and report.complete and not report.stats["clauses"]


def test_a_formula_over_the_limit_ends_the_search_unless_the_tree_is_nearly_done(tmp_path, monkeypatch):
    def grow_too_large(*arguments):
        arguments[-1].spend(0.01)
        too_large(None)

    monkeypatch.setattr(programs, "enumerate_diagnoses", grow_too_large)
    program = write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS)
    monkeypatch.setattr(tuning, "MOST_SHARE", 0)
    assert "stopped early" in diagnosed(program).notes[-2]
    monkeypatch.setattr(tuning, "MOST_SHARE", 1e9)
    assert diagnosed(program).complete
