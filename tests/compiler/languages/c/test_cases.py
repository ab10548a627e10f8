"""A program deals with several cases, and not with one more."""

import pytest

from support import diagnosed, evaluate, in_main, without, write_program

READ = 'int n;\nscanf("%d", &n);\n'


def test_a_chain_that_stands_for_a_switch_lacks_a_row(tmp_path):
    missing = 'else if (n == 3) printf("bronze\\n");'
    chain = f'if (n == 1) printf("gold\\n");\nelse if (n == 2) printf("silver\\n");\n{missing}\n'
    right = in_main(READ + chain + 'else printf("place %d\\n", n);')
    report, line = without(tmp_path, right, missing, ["1", "2", "3", "4", "9"])
    assert (line, "label") in [(suspect.line, suspect.kind) for suspect in report.suspects[:2]]


def test_a_row_of_ifs_lacks_its_last(tmp_path):
    missing = 'if (n > 1) printf("many\\n");'
    right = in_main(READ + f'if (n == 0) printf("none\\n");\nif (n == 1) printf("one\\n");\n{missing}\nreturn 0;')
    report, line = without(tmp_path, right, missing, ["0", "1", "2", "7"])
    assert (report.suspects[0].line, report.suspects[0].kind) == (line, "missing")


@pytest.mark.parametrize(("mark", "text"), [("#\\n", "0\\n"), ("#", " ")])
def test_the_last_branch_prints_no_answer_or_a_blank(tmp_path, mark, text):
    missing = f'else printf("{text}");'
    loop = f'for (int i = 1; i <= n; i++) {{\nif (i == 1 || i == n) printf("{mark}");\n{missing}\n}}'
    report, line = without(tmp_path, in_main(READ + loop), missing, ["1", "2", "3"])
    assert (report.suspects[0].line, report.suspects[0].kind) == (line, "missing")


def test_a_function_lacks_the_test_of_its_smallest_argument(tmp_path):
    missing = "if (n == 1) return 0;"
    prime = f"int prime(int n) {{\n{missing}\nfor (int d = 2; d < n; d++)\nif (n % d == 0)\nreturn 0;\nreturn 1;\n}}\n"
    right = in_main(READ + 'for (int k = n; k < n + 6; k++)\nif (prime(k))\nprintf("%d ", k);', prime)
    report, line = without(tmp_path, right, missing, ["1", "2", "10", "20"])
    assert (line, "missing") in [(suspect.line, suspect.kind) for suspect in report.suspects[:2]]


@pytest.mark.parametrize(
    ("text", "line"), [("3 rotation", "ionrotat"), ("3 gia kxfls", "gia/kxfls/"), ("3 rotation", "tat")]
)
def test_what_is_made_from_the_input_is_no_message(tmp_path, text, line):
    source = in_main('char s[40];\nint n;\nscanf("%d %s", &n, s);\nprintf("%d\\n", n);')
    tests = [(text, line + "\n"), ("0 xyz", "0\n"), ("1 q", evaluate(source, b"1 q").output.decode())]
    report = diagnosed(write_program(tmp_path, source, tests), fixes=True)
    assert report.status == "diagnosed" and "message" not in (report.why or "")
    assert not any(line in fix.diff for fix in report.fixes)
