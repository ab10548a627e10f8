"""One of two copies of some code has lost a statement."""

from support import in_main, without


def test_a_key_is_put_together_as_the_first_one_is(tmp_path):
    right = in_main(
        'char a[9], b[9], one[20], two[20];\nscanf("%s %s", a, b);\nstrcpy(one, a);\nstrcat(one, "/");\n'
        'strcat(one, b);\nstrcpy(two, one);\nscanf("%s %s", a, b);\nstrcpy(one, a);\nstrcat(one, "/");\n'
        'strcat(one, b);\nprintf("%s %s", one, two);',
        "#include <string.h>\n",
    )
    report, line = without(tmp_path, right, 'strcat(one, "/");', ["a b c d", "ab c a bc"])
    assert (report.suspects[0].line, report.suspects[0].kind) == (line, "missing")
    assert '+strcat(one, "/");' in report.fixes[0].diff


def test_a_turn_ends_as_the_code_before_the_loop_does(tmp_path):
    right = in_main(
        'int n, x, last, rises = 0, sum = 0;\nscanf("%d %d", &n, &x);\nsum += x;\nlast = x ;\nwhile (--n) {\n'
        'scanf("%d", &x);\nsum += x;\nif (x > last)\nrises++;\nlast = x;\n}\nprintf("%d %d", rises, sum);'
    )
    report, line = without(tmp_path, right, "last = x;", ["3 1 5 2", "2 1 2", "1 4", "4 9 1 2 3"])
    assert (report.suspects[0].line, report.suspects[0].kind) == (line, "missing")
