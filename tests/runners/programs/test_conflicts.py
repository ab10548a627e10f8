"""Conflicts only save work: the diagnoses are those that the clauses alone give."""

import random

import pytest

from cfc import tuning
from cfc.problems.programs.conflicts import Conflicts
from cfc.runners import tuning as search_tuning
from mutation import CORRECT, mutants
from support import diagnosed, evaluate, in_main, lines, places, write_program

# It reads one character and never the next, so the loop runs on to the end of the array and beyond.
STUCK = """int main(void) {
    char s[60], t[60];
    int c = getchar(), i;
    for (i = 0; i < 60 && c != '\\n'; i++)
        s[i] = c;
    s[i] = 0;
    for (i = 0; s[i]; i++)
        t[i] = s[i];
    t[i] = 0;
    puts(t);
    return 0; }"""


@pytest.fixture
def conflicts(monkeypatch):
    found, add = [], Conflicts.add
    monkeypatch.setattr(Conflicts, "add", lambda self, conflict: (found.append(conflict), add(self, conflict)))
    return found


@pytest.mark.parametrize("name", ["digits", "text"])
def test_the_diagnoses_are_the_same_without_them(tmp_path, monkeypatch, conflicts, name):
    generator, (source, inputs) = random.Random(name), CORRECT[name]
    tests = [(stdin, evaluate(source, stdin.encode()).output.decode()) for stdin in inputs]
    monkeypatch.setattr(search_tuning, "FIRST_TURN", 1e-4)
    monkeypatch.setattr(search_tuning, "WORK_FOR_LISTING", 1000)
    monkeypatch.setattr(tuning, "WORK_FOR_A_SURVEY", 0)
    for _ in range(3):
        mutant, reports = generator.choice(mutants(generator.choice(mutants(source))[0]))[0], []
        for share in (0, 10):
            monkeypatch.setattr(tuning, "SHARE_FOR_FAILED_CONFLICTS", share)
            reports.append(diagnosed(write_program(tmp_path, mutant, tests), max_steps=2000, unwind=4))
        assert places(reports[0]) == places(reports[1])
    assert conflicts


def test_two_faults_are_proven_among_loops_that_they_make_long(tmp_path, conflicts):
    report = diagnosed(write_program(tmp_path, STUCK, [("hello\n", "hello\n")]), limit=1, trust="7-11")
    assert report.optimal and lines(report) == [[4, 5]] and conflicts


def test_a_set_whose_prints_cannot_spell_the_text_is_refuted_without_a_run(tmp_path, conflicts):
    body = 'int n; scanf("%d", &n);\nprintf("n = %d\\n", n);\nprintf("Sum:%d\\n", n + n);\nprintf("Half:%d\\n", n / 2);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("4", "n = 4\nSum: 8\nHalf: 2\n")]))
    assert report.unbounded and lines(report) == [[4, 5]]
    assert [len(conflict.components) for conflict in conflicts[1:]] == [1, 1]
