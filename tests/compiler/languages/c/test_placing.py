"""A statement that would do at several gaps is reported where people write it."""

from support import in_main, without

READ = 'int n, k;\nscanf("%d %d", &n, &k);\n'


def places_of(report):
    return [suspect.line for suspect in report.suspects if suspect.kind == "missing"]


def test_a_print_comes_after_a_check_that_no_test_fails(tmp_path):
    missing = 'printf("%d\\n", k);'
    body = f'if (n < 0) {{\nprintf("bad");\nreturn 0;\n}}\n{missing}\nfor (int i = 0; i < n; i++)\nprintf("#");'
    report, line = without(tmp_path, in_main(READ + body), missing, ["2 7", "3 11"])
    assert places_of(report)[0] == line


def test_a_flag_is_set_at_the_end_of_its_branch(tmp_path):
    body = 'int seen = 0;\nfor (int i = 1; i <= n; i++) {\nif (!seen && i % k == 0) {\nprintf("*");\ni++;\n@\n'
    body += 'continue;\n}\nprintf("%d", i);\n}'
    report, line = without(tmp_path, in_main(READ + body.replace("@", "seen = 1;")), "seen = 1;", ["9 2", "3 5", "8 3"])
    assert places_of(report)[0] == line


def test_a_reset_restores_the_first_value(tmp_path):
    body = "int low = 99;\nwhile (n--) {\nlow = 99;\nfor (int i = 0; i < k; i++) {\nint x = (7 * i + 5 * n) % 11;\n"
    body += 'if (x < low)\nlow = x;\n}\nprintf("%d ", low);\n}'
    right = in_main(READ + body).replace("int low = 99;", "int low = 99 ;")
    report, line = without(tmp_path, right, "low = 99;", ["4 2", "1 3", "5 1"])
    assert places_of(report)[0] == line and "+low = 99;" in report.fixes[0].diff


def test_there_is_a_gap_before_a_statement_that_a_macro_begins(tmp_path):
    missing = "if (due < 0) due = 0;"
    right = in_main(READ + f"int due = 3 * n - k;\n{missing}\nSHOW(due);", '#define SHOW(x) printf("%d", x)\n')
    report, line = without(tmp_path, right, missing, ["5 2", "1 9", "2 30"])
    assert places_of(report)[0] == line and f"+{missing}\n SHOW(due);" in report.fixes[0].diff


def test_what_calls_add_up_is_reset_before_their_loop_or_else_after_it(tmp_path):
    body = "int sum = 0;\nwhile (n--) {\nsum = 0;\nfor (int i = 1; i <= k; i++)\nadd(&sum, i + n);\n}"
    helpers = 'void add(int *to, int x) { printf("%d ", *to += x); }\n'
    right = in_main(READ + body, helpers).replace("int sum = 0;", "int sum = 0 ;")
    report, line = without(tmp_path, right, "sum = 0;", ["3 2", "1 4", "2 5"])
    assert places_of(report)[:2] == [line, line + 2]
