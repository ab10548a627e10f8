"""A fix is spelt as its author would, and a coincidence with one test's output is no likely slip."""

import pytest

from support import diagnosed, in_main, write_program


def first_fix(tmp_path, body, tests):
    """The lines that it adds."""
    program = write_program(tmp_path, in_main('int a, b, n;\nscanf("%d %d", &a, &b);\n' + body), tests)
    diff = diagnosed(program, fixes=True).fixes[0].diff
    return [line[1:] for line in diff.splitlines()[2:] if line.startswith("+")]


def test_a_prompt_is_removed_and_not_emptied(tmp_path):
    assert first_fix(tmp_path, 'printf("sum? ");\nprintf("%d", a + b);', [("1 2", "3"), ("4 5", "9")]) == []


@pytest.mark.parametrize(
    ("wrong", "right"), [("2 * a + b", "a + b"), ("(a + b) / 2", "(a + b)"), ("2 - a + b", "0 - a + b")]
)
def test_a_number_that_would_change_nothing_is_left_out(tmp_path, wrong, right):
    tests = [(f"{a} {b}", str(eval(right, {"a": a, "b": b}))) for a, b in ((1, 2), (4, 9), (7, 3), (20, 11))]
    assert first_fix(tmp_path, f'n = {wrong};\nprintf("%d", n);', tests) == [f"n = {right};"]


def test_a_missing_number_is_printed_from_a_variable_though_all_tests_want_the_same(tmp_path):
    body = 'n = a + b;\nif (n > 0) {\nprintf("%d\\n", a);\n}'
    assert first_fix(tmp_path, body, [("1 2", "3\n1\n"), ("5 -2", "3\n5\n")]) == ['printf("%d\\n", n);']


def test_scanf_skips_white_space_with_a_space(tmp_path):
    body = 'char s[9];\nscanf("%8[^,]", s);\nprintf("%s %d", s, a + b);'
    assert first_fix(tmp_path, body, [("1 2\nx y,", "x y 3"), ("5 2\nz,", "z 7")]) == ['scanf(" %8[^,]", s);']


def test_a_conjunction_is_bracketed_beside_a_new_alternative(tmp_path):
    pairs = [(a, b) for a in (-3, 0, 2, 9) for b in (-5, 0, 4, 8)]
    tests = [(f"{a} {b}", "in\n" * ((a > 1 and a < 5) or b < 0)) for a, b in pairs]
    assert first_fix(tmp_path, 'if (a > 1 && a < 5)\nputs("in");', tests) == ["if ((a > 1 && a < 5) || b < 0)"]
