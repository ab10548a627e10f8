"""Witnesses with real numbers, found by Newton's method."""

import pytest

from cfc import Options
from cfc.deadline import Deadline
from cfc.ir.components import Kind, Site
from cfc.problems.loading import load
from cfc.runners.programs.checker import ProgramChecker
from support import in_main, write_program

BODY = """double a, b, c;
scanf("%lf %lf %lf", a, b, c);
printf("%.3f %.3f", a * b / (a + c), (b - c) / (1 + a * a));"""


def aimed(folder, body, expected):
    problem = load(write_program(folder, in_main(body), [("1 2 3", expected)]), None, None, Options(), Deadline())
    candidate = frozenset(Site(each.id) for each in problem.components if each.kind is Kind.INPUT)
    return problem.investigation.prober.aim(candidate, 0, Deadline().allowing(0.3))


@pytest.mark.parametrize("expected", ["12.345 -0.678", "-250.000 31.250", "0.001 -0.000"])
def test_several_numbers_are_hit_at_once(tmp_path, expected):
    assert aimed(tmp_path, BODY, expected) is True


def test_numbers_that_no_values_give_are_left_undecided(tmp_path):
    assert aimed(tmp_path, BODY.replace("(b - c)", "(b * b)"), "1.000 -1.000") is None


def test_a_check_with_no_limit_gets_past_aiming(tmp_path):
    body = 'float x = 1;\nprintf("%.1f %.1f", x, x);'
    problem = load(write_program(tmp_path, in_main(body), [("", "2.0 3.0")]), None, None, Options(), Deadline())
    checker = ProgramChecker(problem)
    checker.prober.explore = lambda *_: None
    checker.prober.refute_by_a_conflict = lambda *_, closely: False
    candidate = frozenset(Site(each.id) for each in problem.components if each.kind is Kind.INITIALISER)
    checker.tries[candidate] = 1
    assert checker.refute(candidate, Deadline()) == [0]
