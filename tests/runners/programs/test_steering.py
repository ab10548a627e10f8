"""Witnesses and refutations that come from steering one component."""

from functools import partial

import pytest

from cfc import Options
from cfc.deadline import NEVER, Deadline
from cfc.errors import OutOfTime
from cfc.ir.components import Site
from cfc.problems.loading import load
from cfc.problems.programs.steering import Steering
from support import in_main, write_program


def prober_and_single(folder, body, tests, text):
    problem = load(write_program(folder, in_main(body), tests), None, None, Options(), NEVER)
    return problem.investigation.prober, frozenset(Site(c.id) for c in problem.components if c.span.text == text)


def test_steering_goes_on_with_the_run_that_its_work_ran_out_on(tmp_path):
    body = 'int s = 0;\nfor (int i = 0; i < 9000; i++) s += i % 3;\nif (s > 5) s++;\nprintf("%d", s);'
    prober, single = prober_and_single(tmp_path, body, [("", "9000")], "s > 5")
    with pytest.raises(OutOfTime):
        prober.steer(single, 0, Deadline().allowing(1e-4))
    assert prober.steer(single, 0, Deadline())


def test_a_passing_run_ends_the_claim_to_have_tried_everything(tmp_path):
    """`--unwind` may rule that run out, and the runs that follow from it are never made."""
    body = 'int i = 0;\nwhile (i < 1) i++;\nprintf("%d", i / 3);'
    problem = load(write_program(tmp_path, in_main(body), [("", "1")]), None, None, Options(), NEVER)
    prober = problem.investigation.prober
    (point,) = (point for point in problem.evaluator.outline.points if point.component.span.text == "i < 1")
    steering = Steering(point, partial(prober.run, 0, traces=100))
    assert steering.advance(Deadline()) and not steering.is_exhaustive


def test_every_course_of_a_condition_that_runs_a_dozen_times_is_tried(tmp_path):
    body = 'int s = 0;\nfor (int i = 0; i < 12; i++) if (i > 3) s += 2;\nprintf("%d", s);'
    prober, single = prober_and_single(tmp_path, body, [("", "1")], "i > 3")
    assert prober.steer(single, 0, Deadline()) is False


def test_a_witness_is_found_behind_a_step_that_makes_things_worse(tmp_path):
    body = """int s = 0, factor = 2;
    for (int i = 0; i < 30; i++) if (i > 0) { s += i; if (!i) factor = 1; }
    printf("%d", s * factor + (factor == 1) * 460);"""
    prober, single = prober_and_single(tmp_path, body, [("", "867")], "i > 0")
    assert prober.steer(single, 0, Deadline().allowing(0.5))


@pytest.mark.parametrize(("expected", "verdict"), [("3 0", True), ("9 0", False)])
def test_a_condition_is_steered_beside_an_array_that_is_zeroed(tmp_path, expected, verdict):
    body = 'int s = 0, unset[2];\nfor (int i = 0; i < 5; i++) if (i > 0) s++;\nprintf("%d %d", s, unset[1]);'
    prober, single = prober_and_single(tmp_path, body, [("", expected)], "i > 0")
    zeroed = {Site(c.id) for c in prober.problem.components if c.kind == "declaration"}
    assert prober.steer(single | zeroed, 0, Deadline()) is verdict


def test_steering_refutes_nothing_beside_a_first_value_that_could_be_another(tmp_path):
    body = 'int s;\nif (1 > 0) s++;\nprintf("%d", s);'
    prober, single = prober_and_single(tmp_path, body, [("", "7")], "1 > 0")
    first_value = {Site(c.id) for c in prober.problem.components if c.kind == "declaration"}
    assert prober.steer(single | first_value, 0, Deadline()) is None


CACHED = """int n, s = 0, known[1];
scanf("%d", &n);
for (int i = 0; i < 40000; i++) s = 0;
for (int i = 0; i < n; i++) { if (!known[0]) for (known[0] = 0; known[0] < 999; known[0]++); s += known[0]; }
printf("%d", s);"""


def test_what_ends_a_run_at_once_may_deviate_for_ever_and_slowly(tmp_path):
    prober, single = prober_and_single(tmp_path, CACHED, [("9", "8991"), ("900", "899100")], "!known[0]")
    assert prober.steer(single, 0, Deadline()) and prober.replay_recent(single, 1, Deadline())


def test_in_a_dear_run_the_last_execution_is_flipped_first(tmp_path):
    body = 'int i = 0;\nwhile (i < 3000000) i++;\nprintf("%d", i);'
    prober, single = prober_and_single(tmp_path, body, [("", "3000001")], "i < 3000000")
    plans, run = [], prober.run
    prober.run = lambda *given, **named: plans.extend(given[1].steered.values()) or run(*given, **named)
    prober.steer(single, 0, Deadline())
    assert [(each.first, each.last) for each in plans[1]] == [(3000000, 3000000)]
