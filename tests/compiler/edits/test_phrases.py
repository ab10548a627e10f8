from pycparser import CParser

from cfc.edits.phrases import count_phrases
from support import diagnosed, in_main, write_program


def phrases(body):
    return count_phrases([CParser().parse(in_main(body)).ext])


def test_what_is_said_again_counts_once():
    assert phrases("x = a[i] + 1;") == phrases("x = a[i] + 1; x = a[i] + 1;") == 4


def test_two_variables_that_never_met_count_beside_their_operation():
    assert phrases("i < n; i == n;") == phrases("i < n;") + 1
    assert phrases("i < n; i == m;") == phrases("i < n;") + 2


def test_of_two_fixes_the_one_in_the_programs_own_phrases_is_shown(tmp_path):
    read = 'int n, m, s = 0, a[9];\nscanf("%d", &n);\nfor (int i = 0; i < n; i++) scanf("%d", &a[i]);\nm = n;\n'
    body = read + 'for (int i = 0; i < s; i++)\ns += a[i];\nprintf("%d %d", s, m);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("2 4 5", "9 2"), ("3 1 1 6", "8 3")]), fixes=True)
    assert "+for (int i = 0; i < n; i++)\n" in report.fixes[0].diff
