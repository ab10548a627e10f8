import pytest

from support import diagnosed, evaluate, write_program

SHELF = """#include <stdlib.h>
#include <string.h>
struct book { char code[9]; int place; double price; int sold; char *title; };
int main(void) {
struct book shelf[3];
char code[9], title[9];
double price;
for (int i = 0; i < 2; i++) {
scanf("%s %lf %s", code, &price, title);
strcpy(shelf[i].code, code);
shelf[i].place = i + 1;
shelf[i].price = price;
shelf[i].sold = 0;
shelf[i].title = malloc(strlen(title) + 1);
strcpy(shelf[i].title, title);
}
for (int i = 0; i < 2; i++) {
struct book b = shelf[i];
printf("%d: %s %d %.1f %d %s\\n", i + 1, b.code, b.place, b.price, b.sold, b.title);
}
return 0; }
"""


@pytest.mark.parametrize("line", [10, 11, 12, 15])
def test_a_member_that_is_left_out_is_set_in_its_place(tmp_path, line):
    lines = SHELF.splitlines(keepends=True)
    missing = lines.pop(line - 1)
    tests = [(row, evaluate(SHELF, row.encode()).output.decode()) for row in ("a 1.5 Emma b 2 Kim", "x 7 It yz 3 We")]
    report = diagnosed(write_program(tmp_path, "".join(lines), tests), fixes=True)
    assert (report.suspects[0].line, report.suspects[0].kind) == (line, "missing")
    assert f"+{missing}" in report.fixes[0].diff
