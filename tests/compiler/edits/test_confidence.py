"""Which of the fixes that pass are shown, and the varied inputs that tell them apart."""

import pytest

from cfc import Options, tuning
from cfc.deadline import NEVER
from cfc.edits.editor import Edit
from cfc.observations.programs import tests
from cfc.problems.loading import load
from cfc.problems.programs.fixing.confidence import CONFIDENCE
from cfc.problems.programs.fixing.varying import varied
from support import cfc, diagnosed, in_main, write_program


def inputs_like(*texts, failing=1):
    suite = [tests.Test(f"t{number}", stdin=text.encode(), stdout=b"") for number, text in enumerate(texts)]
    found = [test.stdin.decode() for test in varied(suite, suite[:failing])]
    assert len(set(found)) == len(found) and set(texts).isdisjoint(found)
    return found


def rivals_of(program):
    problem = load(program, None, None, Options(), NEVER)
    problem.investigation.complete(NEVER.allowing(100))
    return problem.investigation.repairs.rivals


def test_a_count_is_left_alone_even_where_nothing_follows_it():
    found = [text.split() for text in inputs_like("2 5 9", "0", "3 1 4 7")]
    assert len(found) > 20 and all(int(count) == len(rest) for count, *rest in found)


def test_numbers_leave_the_range_of_the_tests_only_if_it_is_too_narrow():
    wide = [
        int(number)
        for text in inputs_like(*(f"{10 * n} {600 - 100 * (n % 5 + 1)}" for n in range(1, 30)))
        for number in text.split()
    ]
    assert min(wide) >= 10 and max(wide) <= 500
    narrow = inputs_like("2 2", "2 3", "3 3")
    assert len(narrow) > 20 and all(1 <= int(number) <= 8 for text in narrow for number in text.split())


def test_a_long_row_of_digits_is_varied_as_a_text():
    found = inputs_like("0011010001110101")
    assert len(found) > 20 and all(len(text) == 16 and set(text) <= {"0", "1"} for text in found)


def test_half_of_the_inputs_come_from_the_failing_tests():
    found = inputs_like("abcdefgh", *(f"xyz{letter}" for letter in "abcdefghij"))
    assert 2 * sum(len(text) == 8 for text in found) >= len(found) > 20


def test_there_is_nothing_to_vary_in_empty_inputs():
    assert inputs_like("", " \n") == []


LEAST = 'int a, b;\nscanf("%d %d", &a, &b);\nint least = a > b ? a : b;\nputs(least % 2 ? "odd" : "even");'


@pytest.mark.parametrize(
    ("pairs", "is_shown"), [([(2, 2), (2, 3), (3, 3)], False), ([(2, 3), (5, 2), (3, 8), (6, 1), (4, 4)], True)]
)
def test_a_fix_is_shown_only_once_the_tests_rule_out_its_rivals(tmp_path, pairs, is_shown):
    suite = [(f"{a} {b}", "odd\n" if min(a, b) % 2 else "even\n") for a, b in pairs]
    program = write_program(tmp_path, in_main(LEAST), suite)
    assert rivals_of(program).best
    fixes = diagnosed(program, fixes=True).fixes
    assert "a < b ? a : b" in fixes[0].diff if is_shown else fixes == []


def test_no_fix_is_shown_that_the_likeliest_contradicts(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "CHANCE_OF_A_SHOWN_FIX", 0)
    suite = [(f"{a} {b}", "odd\n" if min(a, b) % 2 else "even\n") for a, b in ((2, 2), (4, 7), (5, 5), (3, 8))]
    choice = "if (a >= b) { least = a; }\nelse { least = b; }"
    body = f'int a, b, least;\nscanf("%d %d", &a, &b);\n{choice}\nputs(least % 2 ? "odd" : "even");'
    rivals = rivals_of(write_program(tmp_path, in_main(body), suite))
    sound = [fix for fix in rivals.best.values() if not fix.conduct.is_fragile]
    outputs = max(sound, key=rivals.odds.get).conduct.outputs
    alike = [fix for fix in sound if fix.conduct.outputs == outputs]
    assert set() < set(rivals.worth_showing().values()) <= set(alike) < set(sound)


def test_a_fix_that_matches_the_reference_needs_no_further_support(tmp_path):
    suite = [(f"{a} {b}", "odd\n" if min(a, b) % 2 else "even\n") for a, b in ((2, 2), (2, 3), (3, 3))]
    program = write_program(tmp_path, in_main(LEAST), suite)
    (reference := tmp_path / "right.c").write_text(in_main(LEAST.replace(">", "<")))
    assert diagnosed(program, fixes=True).fixes == []
    assert "a < b ? a : b" in diagnosed(program, fixes=True, reference=reference).fixes[0].diff


def test_a_statement_that_would_do_at_several_gaps_is_shown_once(tmp_path):
    body = 'struct { int a, b, c; } p;\nscanf("%d", &p.a);\np.b = 2;\np.b++;\nprintf("%d", p.a * p.b + p.c);'
    rivals = rivals_of(write_program(tmp_path, in_main(body), [("1", "3"), ("5", "15"), ("8", "24")]))
    passing, shown = ([fix.edit.text for fix in each.values()] for each in (rivals.best, rivals.worth_showing()))
    assert passing.count("p.c = 0;\n") > 1 == shown.count("p.c = 0;\n")


def test_the_report_says_when_it_holds_a_fix_back(tmp_path):
    suite = [("2 2", "even\n"), ("2 3", "even\n"), ("3 3", "odd\n")]
    text = cfc("diagnose", write_program(tmp_path, in_main(LEAST), suite), "--fixes").stdout
    assert "found one that passes, but doubts that it is right" in text and "no fix to offer" not in text


def test_edits_that_mend_one_test_each_are_not_shown_where_one_edit_mends_all(tmp_path):
    source = in_main('int n;\nscanf("%d", &n);\nprintf("%d", n + 1);')
    problem = load(write_program(tmp_path, source, [("3", "2"), ("8", "7")]), None, None, Options(), NEVER)
    repairs = problem.investigation.repairs
    problem.investigation.complete(NEVER.allowing(100))
    shown = repairs.fixes
    other = next(each for each in problem.components if each.kind == "input")
    repairs.combination = [Edit(other, "variable", other.span, "n = 0")]
    assert repairs.fixes == shown != {}
    repairs.combination = [Edit(other, "format", other.span, "n = 0")]
    assert other.id in repairs.fixes


def test_an_edit_that_passes_by_undefined_behaviour_is_never_shown(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "CHANCE_OF_A_SHOWN_FIX", 0)
    source = in_main('scanf("%d", &n);\nprintf("%d", n);', "int n; ")
    rivals = rivals_of(write_program(tmp_path, source, [("3", "51"), ("7", "55")]))
    mismatched = [fix for fix in rivals.odds if fix.edit.text == '"%c"']
    assert mismatched and all(fix.conduct.is_fragile for fix in mismatched)
    assert all(fix.edit.text != '"%c"' for fix in rivals.worth_showing().values())


def test_each_amount_has_a_worth(tmp_path):
    rivals = rivals_of(write_program(tmp_path, in_main('printf("%d", 3 + 3);'), [("", "7")]))
    assert rivals.odds and all(rivals.amounts(fix).keys() == CONFIDENCE.keys() for fix in rivals.odds)
