"""A number that is not brought into its range."""

import pytest

from support import in_main, without

READ = 'int a, b;\nscanf("%d %d", &a, &b);\n'
CASES = {
    "negative result": (
        "if (due < 0) due = 0;",
        'int due = 3 * a - b;\n@\nprintf("%d", due);',
        ["5 2", "4 1", "1 9", "7 7"],
    ),
    "negative input": (
        "if (a < 0) a = -a;",
        '@\nprintf("%d", a / 10 + b);\nprintf(" %d", a % 10);',
        ["52 2", "41 1", "-19 9", "77 7"],
    ),
    "shift beyond the alphabet": (
        "b %= 26;",
        '@\nint c = a + b;\nif (c >= 26)\nc -= 26;\nprintf("%d %d", c, a - b);',
        ["5 2", "24 7", "1 265", "7 80"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_gap_for_the_limit_is_first(tmp_path, case):
    missing, body, inputs = CASES[case]
    report, line = without(tmp_path, in_main(READ + body.replace("@", missing)), missing, inputs)
    assert (report.suspects[0].line, report.suspects[0].kind) == (line, "missing")
