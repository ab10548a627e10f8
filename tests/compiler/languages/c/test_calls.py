"""A call is taken out of a right program, and the first fix must put it back."""

import subprocess

import pytest

from support import diagnosed, evaluate, in_main, write_program

PROGRAM = """struct node { int key; struct node *low, *high; };
int square(int x) { return x * x; }
void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }
void show(struct node *t) {
    if (!t) return;
    show(t->low);
    printf("%d ", t->key);
    show(t->high);
}
int main(void) {
    int v[2], last = 1;
    scanf("%d %d", &v[0], &v[1]);
    if (v[0] > v[last]) {
        swap(&v[0], &v[last]);
    }
    struct node low = {v[0]}, high = {v[1]}, root = {5, &low, &high};
    show(&root);
    printf("%d", square(v[0]));
    return 0;
}
"""
INPUTS = ["3 9", "8 2", "7 4", "6 16"]


@pytest.mark.parametrize(
    ("meant", "written"),
    [
        ("        swap(&v[0], &v[last]);\n", ""),
        ("    show(t->high);\n", ""),
        ("    show(&root);\n", ""),
        ("square(v[0])", "v[0]"),
        ('    printf("%d ", t->key);\n', ""),
    ],
)
def test_the_first_fix_puts_the_call_back(tmp_path, meant, written):
    tests = [(text, evaluate(PROGRAM, text.encode()).output.decode()) for text in INPUTS]
    program = write_program(tmp_path, PROGRAM.replace(meant, written), tests)
    subprocess.run(["patch", "-s", program], input=diagnosed(program, fixes=True).fixes[0].diff.encode(), check=True)
    assert program.read_text().replace("&v[last], &v[0]", "&v[0], &v[last]") == PROGRAM


def test_the_result_of_a_function_that_nothing_calls_is_stored(tmp_path):
    grade = "struct pupil { int mark; char grade; };\nchar grade_of(int mark) { return mark > 5 ? 'P' : 'F'; }\n"
    body = 'struct pupil p = {0};\nscanf("%d", &p.mark);\nprintf("%c%c", p.grade, p.grade);'
    report = diagnosed(write_program(tmp_path, in_main(body, grade), [("3", "FF"), ("8", "PP")]), fixes=True)
    assert "+p.grade = grade_of(p.mark);" in report.fixes[0].diff
