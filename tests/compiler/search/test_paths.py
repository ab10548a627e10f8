"""Following paths only saves work: the diagnoses are those that the clauses alone give."""

from support import diagnosed, in_main, lines, write_program

# The last line should count from 1. A formula in which `size` is free must unroll five loops within each other.
SQUARES = in_main("""int n, best = 0, at = 0, m[9][9], size;
    scanf("%d", &n);
    for (int i = 0; i < n * n; i++) scanf("%d", &m[i / n][i % n]);
    size = 1;
    for (; size <= n; size++)
        for (int i = n - size; i >= 0; i--) for (int j = n - size; j >= 0; j--) {
            int ones = 0;
            for (int a = i; a < i + size; a++) for (int b = j; b < j + size; b++) ones += m[a][b];
            if (ones == size * size) best = size, at = i; }
    printf("%d %d", best, at);""")


def test_a_value_that_governs_nested_loops_is_refuted_without_clauses(tmp_path):
    program = write_program(tmp_path, SQUARES, [("3 1 1 0 1 1 0 0 0 0", "2 1")])
    report = diagnosed(program, only="5,11", stats=True)
    assert report.optimal and lines(report) == [[11]] and report.stats["clauses"] == 0


def test_a_run_far_beyond_the_bounds_is_still_found(tmp_path):
    body = 'int k, sum = 0;\nfor (k = 1; k <= 2; k++);\nsum += k;\nprintf("%d", sum);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("", "400")]))
    assert report.cost == 10 and lines(report) == [[3]]


def test_a_constant_that_passes_each_test_with_another_value_is_no_diagnosis(tmp_path):
    source = in_main('int n; scanf("%d", &n);\nprintf("%d", n + STEP);', "#define STEP 1\n")
    kinds = []
    for second in ("12", "13"):
        report = diagnosed(write_program(tmp_path, source, [("1", "11"), ("2", second)]), trust="3")
        kinds.append([component.kind for found in report.diagnoses for component in found.components])
    assert kinds == [["constant"], ["output"]]


def test_a_constant_that_one_test_refutes_takes_no_clauses(tmp_path):
    source = in_main('for (int i = 0; i < COUNT; i++)\nprintf("%d", i);', "#define COUNT 3\n")
    report = diagnosed(write_program(tmp_path, source, [("", "021")]), trust="3", stats=True)
    assert lines(report) == [[4]] and report.stats["clauses"] == 0
