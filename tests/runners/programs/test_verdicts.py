"""A report says only what a run has shown."""

import json
import random

import pytest

from cfc import Options
from cfc.deadline import NEVER
from cfc.problems.loading import load
from mutation import CORRECT, mutants
from support import cfc, diagnosed, evaluate, in_main, lines, run_natively, write_program


def test_a_long_right_run_is_undecided_and_never_blamed(tmp_path):
    program = write_program(
        tmp_path, in_main('long n = 0;\nwhile (n < 90000) n++;\nprintf("%ld", n);'), [("", "90000")]
    )
    report = diagnosed(program, max_steps=1000)
    assert (report.status, report.failing, report.undecided, report.suspects) == ("timeout", [], ["t1"], [])
    assert diagnosed(program).status == "passing"


@pytest.mark.parametrize(
    ("loop", "hangs"),
    [
        ("for (int i = 0; i < 3; i--) sum++;", True),
        ("for (int i = 3; i > 0; i += 2) sum++;", True),
        ("for (int i = 0; i < 3; i--) if (++sum > 5000) break;", False),
        ("for (int i = 0, n = 9000; i < n; i--) n -= 2;", False),
    ],
)
def test_a_counter_that_recedes_is_a_hang_unless_the_loop_has_another_way_out(tmp_path, loop, hangs):
    program = write_program(tmp_path, in_main(f'int sum = 0;\n{loop}\nprintf("%d", sum);'), [("", "3")])
    assert ("hang" in [finding.kind for finding in diagnosed(program, max_steps=1000).findings]) == hangs


NEXT_PRIME = """int n, found = 0;
scanf("%d", &n);
while (!found) {
found = 1;
for (int d = 2; d <= n; d++) if (n % d == 0) found = 0;
if (!found) n++;
}
printf("%d", n);"""


def test_a_search_that_has_gone_past_the_expected_number_has_failed(tmp_path):
    program = write_program(tmp_path, in_main(NEXT_PRIME), [("8", "11"), ("20", "23")])
    report = diagnosed(program, max_steps=50_000, fixes=True)
    assert (report.status, report.failing, report.findings[0].kind) == ("diagnosed", ["t1", "t2"], "stopped")
    assert "d < n" in report.fixes[0].diff


@pytest.mark.parametrize(
    "body",
    [
        'int n = 0;\nfor (int i = 0; i < 300000; i++) n += i % 3 == 0;\nprintf("%d", n);',
        'int h = 1;\nfor (int i = 0; i < 300000; i++) h = h * 31 + 7;\nprintf("%d", h);',
        'int n = 0;\nfor (int i = 0; i < 300000; i++) n += 10000;\nprintf("%d", n);',
        'unsigned n = -200000;\nfor (int i = 0; i < 300000; i++) n++;\nprintf("%u", n);',
        'short n = 0;\nfor (int i = 0; i < 300000; i++) n++;\nprintf("%d", n);',
    ],
)
def test_a_long_run_that_would_pass_is_not_stopped_whatever_wraps_in_it(tmp_path, body):
    source = in_main(body, "#include <stdio.h>\n")
    program = write_program(tmp_path, source, [("", run_natively(tmp_path, source).stdout.decode())])
    assert diagnosed(program, max_steps=1000).undecided == ["t1"]


def test_a_cost_is_not_unbounded_if_a_stopped_run_might_have_come_to_a_cheaper_fault(tmp_path):
    body = 'int n = 0;\nfor (int i = 0; i < 300000; i++) n++;\nprintf("Sum %d", n);'
    program = write_program(tmp_path, in_main(body), [("", "sum 300000")])
    stopped, whole = diagnosed(program, max_steps=1000), diagnosed(program)
    assert (stopped.failing, stopped.unbounded, lines(whole)) == (["t1"], False, [[4]])


def test_a_latent_flaw_stands_beside_the_fault_that_changes_the_output(tmp_path):
    body = 'int a[2], n;\nscanf("%d", &n);\na[2] = 0;\nif (n > 5)\nputs("big");'
    report = diagnosed(write_program(tmp_path, in_main(body), [("5", "big\n"), ("1", "")]))
    assert lines(report) == [[5]] and [(f.kind, f.line, f.latent) for f in report.findings] == [
        ("out-of-bounds", 4, True)
    ]


def test_a_loop_that_the_fault_cut_short_is_widened(tmp_path):
    body = 'int n = 0;\nwhile (n > 100)\nn++;\nprintf("%d", n);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("", "100")]))
    assert (lines(report), report.cost, report.unbounded) == ([[3]], 10, True)


@pytest.mark.parametrize("name", CORRECT)
def test_an_unbounded_cost_holds_against_the_mutation_and_against_wider_bounds(tmp_path, name):
    source, inputs = CORRECT[name]
    tests, checked = [(stdin, evaluate(source, stdin.encode()).output.decode()) for stdin in inputs], 0
    for mutant, offset in random.Random(name).sample(mutants(source), 5):
        program = write_program(tmp_path, mutant, tests)
        report = diagnosed(program, max_steps=2000, limit=1)
        if report.unbounded:
            checked += 1
            for other in ({"only": str(source.count("\n", 0, offset) + 1)}, {"unwind": 25}):
                assert (diagnosed(program, max_steps=2000, limit=1, **other).cost or 10**6) >= report.cost, mutant
    assert checked


def test_the_report_does_not_depend_on_the_hash_seed(tmp_path, monkeypatch):
    source, inputs = next(iter(CORRECT.values()))
    tests = [(stdin, evaluate(source, stdin.encode()).output.decode()) for stdin in inputs]
    program, reports = write_program(tmp_path, mutants(source)[1][0], tests), set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        reports.add(cfc("diagnose", program, "--fixes", "--format", "json").stdout)
    assert len(reports) == 1


@pytest.mark.parametrize("format", ["json", "sarif", "gitlab", "html", "csv"])
def test_bad_input_gives_a_document_with_the_cause(tmp_path, format):
    finished = cfc("diagnose", write_program(tmp_path, in_main("int x = ;"), [("", "")]), "--format", format)
    assert finished.returncode == 2 and "syntax error" in finished.stdout and "prog.c" in finished.stdout
    if format not in ("html", "csv"):
        assert json.loads(finished.stdout)


def test_a_run_that_cannot_be_decided_still_gets_suspects(tmp_path):
    body = 'unsigned long n;\nscanf("%lu", &n);\nwhile (n % 7 != 0)\nn += 14;\nprintf("%lu", n);'
    program = write_program(tmp_path, in_main(body), [("7", "7"), ("3", "7"), ("12", "14"), ("20", "21")])
    report = diagnosed(program, max_steps=100_000, fixes=True)
    assert (report.status, report.failing, report.diagnoses, len(report.undecided)) == ("timeout", [], [], 3)
    assert report.suspects[0].text == "n += 14" and "+n += 1;" in report.fixes[0].diff


def test_a_walk_through_the_margin_of_a_tolerated_overrun_sets_no_bound(tmp_path):
    body = 'char s[8]; int n = 0;\nscanf("%s", s);\nwhile (s[n] == 0) n++;\nprintf("%d", n);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("", "0"), ("ab", "2")]))
    assert report.optimal and lines(report) == [[4]] and max(report.bounds.values()) < 20


# The first test passes in spite of s[-1]; the second has no '!', and runs off the far end.
OFF_BOTH_ENDS = 'char s[8]; int i = -1;\nscanf("%s", s);\nwhile (s[i] != \'!\') i++;\nprintf("%d", i);'


def test_a_run_that_leaves_a_tolerated_margin_sets_no_bound(tmp_path):
    report = diagnosed(write_program(tmp_path, in_main(OFF_BOTH_ENDS), [("ab!", "2"), ("abc", "3")]))
    assert report.optimal and lines(report) == [[4]] and max(report.bounds.values()) < 20


@pytest.mark.parametrize(("access", "verb"), [("n += s[i];", "read"), ("s[i] = 0;", "written")])
def test_a_tolerated_margin_is_not_reported_as_the_size_of_an_array(tmp_path, access, verb):
    body = f'char s[8] = ""; int n = 0, i; scanf("%d", &i);\nn = s[-1] * 0;\n{access}\nprintf("%d", n);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("1", "0"), ("900000", "0")]))
    assert {finding.line: finding.message for finding in report.findings} == {
        3: "'s' is read at index -1, but has room for 8",
        4: f"'s' is {verb} far outside its bounds",
    }


def test_a_fix_must_not_fail_an_undecided_test_and_is_not_said_to_pass_it(tmp_path):
    body = 'int n, i = 0;\nscanf("%d", &n);\nif (n < 5) n = 0;\nwhile (i < n) i++;\nprintf("%d", i);'
    program = write_program(tmp_path, in_main(body), [(str(n), str(n)) for n in (0, 1, 3, 4, 7, 12, 90000)])
    text = cfc("diagnose", program, "--fixes", "--max-steps=2000").stdout
    assert "Every test but the undecided ones passes" in text and "+if (n > 5)" not in text


def test_max_steps_is_named_only_if_it_was_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("cfc.tuning.FIRST_TRY_STEPS", 1000)
    monkeypatch.setattr("cfc.tuning.STEPS_ONCE_FAILED", 2000)
    body = 'int n, i = 0;\nscanf("%d", &n);\nwhile (i < n) i++;\nprintf("%d", i);'
    program = write_program(tmp_path, in_main(body), [("3", "4"), ("90000", "90000")])
    messages = [diagnosed(program, max_steps=most).findings[0].message for most in (1500, 5000)]
    assert ["--max-steps" in message for message in messages] == [True, False]


def test_arrays_that_are_overrun_one_after_the_other_are_too_small_together(tmp_path):
    body = """int squares[3];
int cubes[3];
int n, sum = 0;
scanf("%d", &n);
for (int i = 0; i < n; i++) { squares[i] = i * i; cubes[i] = i * i * i; }
for (int i = 0; i < n; i++) sum += squares[i] + cubes[i];
printf("%d", sum);"""
    report = diagnosed(write_program(tmp_path, in_main(body), [("5", "130")]), only="2,3")
    assert lines(report) == [[2, 3]]


def test_an_array_that_would_be_overrun_after_another_flaw_counts_as_named(tmp_path):
    body = 'int a[3], n;\nif (n) n = 0;\nfor (n = 0; n < 4; n++) a[n] = n;\nprintf("%d", a[3]);'
    evidence = diagnosed(write_program(tmp_path, in_main(body), [("", "3")]), stats=True).stats["evidence"]
    assert [amounts["finding"] for amounts in evidence if "size" in amounts] == [True]


@pytest.mark.parametrize(
    ("loop", "kind"),
    [
        ("while (n > 0) big[count++] = n % 2;", "out-of-bounds"),
        ("while (n > 0) big[0] = 9 / (5000 - count++);", "division-by-zero"),
        ("for (int i = 1; i > 0; i++) big[i] = 0;", "out-of-bounds"),
        ("while (n > 0) big[count++ % 9] = n;", "hang"),
        ("while (!big[1]) { memset(big, 0, 400); for (int i = 0; i < 99; i++) big[i * 2 % 99 / 2 * 2]++; }", "hang"),
        ("while (big[0] < 2) { int own[9] = {1}; big[0] ^= own[0]; }", "hang"),
        ("while (big[0] < 900000) big[0]++;", None),
    ],
)
def test_an_endless_loop_is_a_hang_unless_it_crashes(tmp_path, loop, kind):
    program = write_program(tmp_path, in_main(f"static int big[5000000]; int n = 5, count = 0;\n{loop}"), [("", "")])
    runs = load(program, None, None, Options(), NEVER).runs
    assert [event.kind for event in runs[0].events] == [kind] * bool(kind)
