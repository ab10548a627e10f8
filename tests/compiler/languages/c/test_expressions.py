"""One expression of a right program is spoilt. The first fix must give it back."""

import pytest

from support import diagnosed, evaluate, in_main, write_program


def first_fix(folder, right, meant, written, inputs):
    assert right.count(meant) == 1
    tests = [(text, evaluate(right, text.encode()).output.decode()) for text in inputs]
    report = diagnosed(write_program(folder, right.replace(meant, written), tests), fixes=True)
    return report.fixes[0].diff.rpartition("\n+")[2].partition("\n")[0]


@pytest.mark.parametrize(
    ("meant", "written"), [("return WARM", "return HOT"), ("k == COLD || k == HOT", "k == COLD"), (", k)", ", MILD)")]
)
def test_a_name_of_an_enumeration_is_replaced_or_tested_too(tmp_path, meant, written):
    kinds = "enum kind { COLD, MILD, HOT, WARM };\nenum kind of(int t) {\nif (t < 5) return COLD;\n"
    kinds += "if (t < 15) return MILD;\nif (t < 25) return WARM;\nreturn HOT; }\n"
    body = 'int t;\nscanf("%d", &t);\nenum kind k = of(t);\nprintf("%d", k);\nif (k == COLD || k == HOT) puts("");'
    assert meant in first_fix(tmp_path, in_main(body, kinds), meant, written, ["1", "9", "17", "22", "30", "40"])


@pytest.mark.parametrize("slip", [("strcat(all, word)", "strcat(word, all)"), ("add(&n, 3)", "add(&n, 2)")])
def test_arguments_that_the_fault_model_leaves_alone_are_edited(tmp_path, slip):
    add = "#include <string.h>\nint add(int *to, int more) { *to += more; return 1; }\n"
    body = 'char all[20] = "<", word[20];\nint n;\nscanf("%s %d", word, &n);\nstrcat(all, word);\n'
    right = in_main(body + 'int k = 0, ok = add(&n, 3);\nadd(&k, 7);\nprintf("%s %d %d", all, n, ok * k);', add)
    assert slip[0] in first_fix(tmp_path, right, *slip, ["ab 1", "xyz 7"])


WORDS = """#include <string.h>
void show(char *from, char *to) { while (from < to) putchar(*from++); putchar('|'); }
int main(void) {
char line[20], *start = line, *p = line;
scanf("%s", line);
for (; *p; p++)
if (*p == ',') {
show(start, p - 1);
start = p + 1;
}
show(start, line + strlen(line) - 1);
return 0; }
"""


@pytest.mark.parametrize("meant", ["show(start, p - 1", "start = p + 1", "strlen(line) - 1"])
def test_a_pointer_into_an_array_may_be_off_by_one(tmp_path, meant):
    assert meant in first_fix(tmp_path, WORDS, meant, meant[:-4], ["abc", "ab,cde", "wxyz,uv,st"])


def test_a_record_that_a_call_gives_back_is_kept(tmp_path):
    step = "typedef struct { int x, y; } P;\nP turned(P p) { return (P){-p.y, p.x}; }\n"
    right = in_main('P p;\nscanf("%d %d", &p.x, &p.y);\np = turned(p);\nprintf("%d %d", p.x, p.y);', step)
    assert first_fix(tmp_path, right, "p = turned(p);", "turned(p);", ["1 2", "5 0"]) == "p = turned(p);"


@pytest.mark.parametrize("slip", [("sqrt(x / n)", "sqrt(x) / n"), ("fabs(n) - x", "fabs(n - x)")])
def test_the_bracket_of_a_call_is_closed_later_or_sooner(tmp_path, slip):
    body = 'double x, n;\nscanf("%lf %lf", &x, &n);\nprintf("%.2f %.2f", sqrt(x / n), fabs(n) - x);'
    assert slip[0] in first_fix(tmp_path, in_main(body, "#include <math.h>\n"), *slip, ["8 2", "3 7", "-9 -4"])


@pytest.mark.parametrize("slip", [("1 << (n)", "1 >> (n)"), ("> 0 &&", "> 0 ||")])
def test_a_shift_or_a_connective_in_a_macro_is_mended(tmp_path, slip):
    macros = "#define BIT(n) (1 << (n))\n#define SMALL(n) ((n) > 0 && (n) < 5)\n"
    body = 'int n;\nscanf("%d", &n);\nprintf("%d %d %d %d", BIT(n), BIT(2), SMALL(n), SMALL(n - 3));'
    assert slip[0] in first_fix(tmp_path, in_main(body, macros), *slip, ["0", "2", "7", "9"])


def test_a_character_becomes_the_one_that_is_expected(tmp_path):
    grade = "char grade(int n) {\nif (n > 8) return 'A';\nif (n > 6) return 'B';\nreturn 'F'; }\n"
    right = in_main('int n;\nscanf("%d", &n);\nprintf("grade %c.", grade(n));', grade)
    assert "'B'" in first_fix(tmp_path, right, "'B'", "'D'", ["9", "7", "8", "2"])


@pytest.mark.parametrize("slip", [('line, ","', 'line, " "'), ('NULL, ",\\n"', 'NULL, ","')])
def test_strtok_gets_the_delimiter_that_the_input_has(tmp_path, slip):
    body = 'char line[20];\nscanf("%19[^;]", line);\nchar *a = strtok(line, ",");\nchar *b = strtok(NULL, ",\\n");\n'
    right = in_main(body + 'printf("[%s] [%s]", a ? a : "", b ? b : "");', "#include <stdio.h>\n#include <string.h>\n")
    assert slip[0] in first_fix(tmp_path, right, *slip, ["a b,cd\n", "x,y,z\n"])


def test_a_result_is_stored_through_the_pointer(tmp_path):
    first = "int a[2];\nint first(int *out) {\n*out = a[0];\nreturn a[1]; }\n"
    right = in_main('int v = 0;\nscanf("%d %d", a, a + 1);\nif (first(&v)) printf("%d", v);', first)
    assert first_fix(tmp_path, right, "*out = a[0];", "out = &a[0];", ["4 1", "7 2", "3 0"]) == "*out = a[0];"


@pytest.mark.parametrize("slip", [("(m).cols", "(m).rows"), ("+ (c)", "+ (r)")])
def test_a_macro_gets_another_member_or_parameter(tmp_path, slip):
    macro = "struct grid { int rows, cols; };\n#define AT(m, r, c) ((r) * (m).cols + (c))\n"
    body = 'struct grid g;\nscanf("%d %d", &g.rows, &g.cols);\nprintf("%d %d", AT(g, 1, 2), AT(g, g.rows - 1, 0));'
    assert slip[0] in first_fix(tmp_path, in_main(body, macro), *slip, ["3 3", "4 5", "2 7"])


MACROS = "#define MAX(a, b) ((a) > (b) ? (a) : (b))\n#define LIMIT (4 * 5)\n"
CLIPPED = 'int x, y;\nscanf("%d %d", &x, &y);\nprintf("%d %d", x, y);\nprintf(" %d", MAX(x, y) + LIMIT * x);'


@pytest.mark.parametrize("slip", [("MAX(x, y)", "MAX(x, x)"), ("MAX(x, y) + LIMIT * x", "(MAX(x, y) + LIMIT) * x")])
def test_edits_in_and_around_the_use_of_a_macro_are_run_as_they_are_written(tmp_path, slip):
    fix = first_fix(tmp_path, in_main(CLIPPED, MACROS), *slip, ["1 2", "7 3", "4 9", "2 8"])
    assert evaluate(in_main(CLIPPED.rpartition("\n")[0] + fix, MACROS), b"5 6").output == b"5 6 106"


@pytest.mark.parametrize("slip", [("odd = false", "odd = true"), ("INT_MIN", "INT_MAX")])
def test_a_constant_of_the_library_becomes_its_opposite(tmp_path, slip):
    body = 'bool odd = false;\nint x, top = INT_MIN;\nwhile (scanf("%d", &x) == 1) {\nodd ^= 1;\n'
    body += "if (x > top) top = x;\n}\n"
    right = in_main(body + 'printf("%d %d", odd, top);', "#include <limits.h>\n#include <stdbool.h>\n")
    assert slip[0] in first_fix(tmp_path, right, *slip, ["-1 -5", "7", "4 9 2", ""])


def test_a_number_in_the_argument_of_a_macro_is_a_number(tmp_path):
    loop = "#define FOR(i, a, b) for (int i = (a); i < (b); i++)\n"
    right = in_main('int n;\nscanf("%d", &n);\nFOR(i, 1, n)\nprintf("%d ", i);', loop)
    assert first_fix(tmp_path, right, "(i, 1, n)", "(i, 2, n)", ["2", "4", "1"]) == "FOR(i, 1, n)"


def test_what_a_function_returns_may_be_off_by_one(tmp_path):
    span = "int span(int a, int b) {\nreturn (a < b ? b : a) + 1;\n}\n"
    right = in_main('int a, b;\nscanf("%d %d", &a, &b);\nprintf("%d %d", span(a, b), span(0, a));', span)
    fix = first_fix(tmp_path, right, ") + 1", ")", ["1 5", "7 2"])
    assert fix == "return (a < b ? b : a) + 1;"


def test_a_size_that_counts_down_gets_a_sign(tmp_path):
    body = 'char s[9];\nscanf("%s", s);\nfor (long i = strlen(s) - 1; i >= 0; i--)\nputchar(s[i]);'
    right = in_main(body, "#include <string.h>\n")
    assert "(long i" in first_fix(tmp_path, right, "long i", "size_t i", ["a", "xyz"])


@pytest.mark.parametrize("slip", [('"vowel"', '"vowl"'), ('"aeiouAEIOU"', '"aeiou"')])
def test_a_text_that_is_returned_or_searched_is_mended(tmp_path, slip):
    kind = 'char *kind(int c) {\nif (strchr("aeiouAEIOU", c))\nreturn "vowel";\nreturn "other"; }\n'
    right = in_main('printf("a %s.", kind(getchar()));', "#include <string.h>\n" + kind)
    assert slip[0] in first_fix(tmp_path, right, *slip, "aoEUxY")


def test_a_number_that_stands_for_a_variable_is_replaced_in_each_copy(tmp_path):
    body = 'int p, a, b;\nscanf("%d %d %d", &p, &a, &b);\nif (a % 10 == b % 10) puts("same"); else puts("apart");'
    cases = [(7, 3, 17), (10, 4, 24), (9, 21, 30), (7, 13, 23), (5, 11, 12), (6, 8, 38), (6, 2, 3), (4, 9, 19)]
    tests = [(f"{p} {a} {b}", "same\n" if a % p == b % p else "apart\n") for p, a, b in cases]
    assert "a % p == b % p" in diagnosed(write_program(tmp_path, in_main(body), tests), fixes=True).fixes[0].diff


def test_a_conversion_without_an_argument_is_taken_out(tmp_path):
    body = 'int a, b;\nscanf("%d %d", &a);\nscanf("%d", &b);\nprintf("%d", a - b);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("5 3", "2"), ("9 1", "8")]), fixes=True)
    assert '+scanf("%d", &a);' in report.fixes[0].diff
