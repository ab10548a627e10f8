"""Two slips, neither of which can be mended alone."""

import subprocess

from support import diagnosed, in_main, run_natively, write_program

ROWS = """#include <stdio.h>
int main(void) {
    int n, row[8];
    scanf("%d", &n);
    for (int i = 0; i < n; i++)
        row[i - 1] = i * i;
    for (int i = 1; i < n; i++)
        printf("%d ", row[i]);
    return 0;
}
"""


def patched(program, report):
    subprocess.run(["patch", "-s", program], input=report.fixes[0].diff.encode(), check=True)
    return program.read_text()


def test_an_edit_that_only_gets_the_runs_further_is_kept_while_a_second_is_sought(tmp_path):
    program = write_program(tmp_path, ROWS, [("3", "0 1 4 "), ("5", "0 1 4 9 16 ")])
    report = diagnosed(program, fixes=True)
    assert {suspect.line for suspect in report.suspects[:2]} == {6, 7}
    assert run_natively(tmp_path, patched(program, report), b"7").stdout == b"0 1 4 9 16 25 36 "


def test_one_failing_test_is_no_ground_for_a_pair(tmp_path):
    assert diagnosed(write_program(tmp_path, ROWS, [("5", "0 1 4 9 16 ")]), fixes=True).fixes == []


def test_both_ends_of_a_range_are_mended_in_one_call(tmp_path):
    show = 'void show(int from, int to) { while (from <= to) printf("%d,", from++); }\n'
    source = in_main('int a, b;\nscanf("%d %d", &a, &b);\nshow(a + 1, b - 1);', "#include <stdio.h>\n" + show)
    program = write_program(tmp_path, source, [("1 4", "1,2,3,4,"), ("7 9", "7,8,9,"), ("2 6", "2,3,4,5,6,")])
    report = diagnosed(program, fixes=True)
    assert report.suspects[0].line == 6 and "show(a, b);" in patched(program, report)


def test_two_prints_share_a_slip_though_cheaper_sets_explain_the_tests(tmp_path):
    body = """int n, x, a[9], b[9];
    scanf("%d %d", &n, &x);
    for (int i = 0; i < n; i++) {
        scanf("%d %d", &a[i], &b[i]);
        if (a[i] == x) printf("%d", b[i]);
        else if (b[i] == x) printf("%d", a[i]); }"""
    tests = [("3 1 1 2 3 1 4 5", "2\n3\n"), ("2 7 5 7 7 6", "5\n6\n"), ("1 1 2 3", "")]
    report = diagnosed(write_program(tmp_path, in_main(body), tests), fixes=True)
    assert report.cost < 42 and report.fixes[0].diff.count('"%d\\n"') == 2
