"""Each slip is made in a right program on a list, and the first fix must undo it."""

import pytest

from support import diagnosed, in_main, write_program

INPUTS = ["b a c", "dog", "x y", "q p q z", "m n o k"]
WORDS = """#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct word { char *text; struct word *next; };
struct word *pushed(struct word *list, char *text) {
    struct word *first = calloc(1, sizeof(struct word));
    first->text = text;
    if (list)
        first->next = list;
    return first;
}
int main(void) {
    char line[12];
    struct word *list = NULL, *at;
    fgets(line, sizeof line, stdin);
    char *text = strtok(line, " ");
    while (text != NULL) {
        list = pushed(list, text);
        text = strtok(NULL, " ");
    }
    for (at = list; at != NULL; at = at->next)
        puts(at->text);
    at = list;
    while (at != NULL && at->text[0] > 'c')
        at = at->next;
    puts(at ? at->text : "none");
    return 0;
}
"""
SLIPS = [
    ("at != NULL; at", "at->next != NULL; at"),
    ("at != NULL && at->text", "at->text"),
    ("at != NULL && at->text[0] > 'c'", "at->text[0] > 'c' && at != NULL"),
    ("list = pushed(", "pushed("),
]


def test_memory_that_is_used_as_if_zeroed_gets_calloc(tmp_path):
    body = 'int *seen = malloc(40), n;\nwhile (scanf("%d", &n) == 1)\nprintf("%d", seen[n]++);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("1 2 1", "001"), ("4 4 4", "012")]), fixes=True)
    assert "calloc(1, 40)" in report.fixes[0].diff


@pytest.mark.parametrize("again", ['word = strtok(line, " ");', ""])
def test_a_loop_over_words_gets_the_next_one(tmp_path, again):
    body = (
        f'char line[9], *word;\nint n = 0;\ngets(line);\nword = strtok(line, " ");\nwhile (word) {{\nn++;\n{again}\n}}'
    )
    program = write_program(
        tmp_path, in_main(body + '\nprintf("%d", n);', "#include <string.h>\n"), [("a b", "2"), ("c", "1")]
    )
    assert '+word = strtok(NULL, " ");' in diagnosed(program, fixes=True).fixes[0].diff
