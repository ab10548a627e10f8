from support import diagnosed, in_main, write_program

SOURCE = """int f(int n, int *a) {
    int total = 0, count = 0, digits = 0, found = 0, top = 0;
    for (int i = 0; i < n; i++) { total = total + a[i]; count++; digits *= 10; digits += a[top++]; }
    return found;
}"""


def test_the_start_of_a_sum_is_not_blamed_for_a_slip_after_it(tmp_path):
    body = (
        'int n, sum = 0;\nscanf("%d", &n);\nfor (int i = 0; i < n; i++)\nsum += i * i;\nprintf("%d", sum * 1 + n % 4);'
    )
    report = diagnosed(write_program(tmp_path, in_main(body), [("5", "30")]), fixes=True)
    assert report.suspects[0].text != "sum = 0" and not any("sum = -1" in fix.diff for fix in report.fixes)


def test_a_variable_that_is_only_ever_zero_is_no_value_to_use(tmp_path):
    body = 'int n, spare;\nspare = 0;\nscanf("%d", &n);\nif (n == 1)\nputs("one");\nif (n == 0)\nputs("none");'
    tests = [("0", "none\n"), ("1", "one\n"), ("3", "many\n"), ("4", "many\n")]
    report = diagnosed(write_program(tmp_path, in_main(body), tests), stats=True)
    assert not any(amounts.get("uses an idle variable") for amounts in report.stats["evidence"])


def test_a_fix_that_uses_what_is_read_outweighs_several_that_do_not(tmp_path):
    body = 'int n, odd = 0;\nscanf("%d", &n);\nfor (int k = 0; k < n; k++) {\nint v;\nscanf("%d", &v);\n'
    source = in_main(body + 'if (k % 2 == 1) odd++;\n}\nprintf("%d", odd);')
    tests = [("2 7 8", "1"), ("3 1 4 9", "2"), ("4 6 3 2 5", "2"), ("1 3", "1")]
    assert "v % 2 == 1" in diagnosed(write_program(tmp_path, source, tests), fixes=True).fixes[0].diff
