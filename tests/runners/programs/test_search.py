"""The order in which single components get their turns."""

from cfc.errors import OutOfTime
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
