"""Small correct programs with their inputs, and the slips that break them."""

import re

from cfc.execution.programs.runs import Behaviour
from cfc.ir import nodes as ir
from cfc.observations.programs import tests as observations
from support import ROOT

CORRECT = {
    "digits": (
        """int main(void) {
        int n, sum = 0, count = 0;
        scanf("%d", &n);
        while (n > 0) {
            sum = sum + n % 10;
            count = count + 1;
            n = n / 10;
        }
        printf("%d %02d\\n", sum, count + 1);
        return 0; }""",
        ["7", "40", "123"],
    ),
    "sort": (
        """void order(int *a, int i) {
            int t = a[i];
            if (t > a[i + 1]) {
                a[i] = a[i + 1];
                a[i + 1] = t; } }
        int main(void) {
        int a[3];
        scanf("%d %d %d", &a[0], &a[1], &a[2]);
        for (int pass = 0; pass < 2; pass++)
            for (int i = 0; i < 2 - pass; i++)
                order(a, i + 0);
        printf("%d %d %d\\n", a[0], a[1], a[2]);
        return 0; }""",
        ["3 2 1", "1 3 2"],
    ),
    "text": (
        """int main(void) {
        char s[8];
        int c, n = 0;
        while ((c = getchar()) > 32)
            s[n++] = c - 32;
        s[n + 0] = 0;
        switch (n - 1) { case 1: putchar(33); break; default: n = n + 1; }
        printf("%s %d", s, n);
        return 0; }""",
        ["ab", "xyz"],
    ),
    "recursion": (
        """int power(int base, int n) {
            if (n < 1)
                return 1;
            return base + power(base, n - 1); }
        int main(void) {
        int n;
        scanf("%d", &n);
        float half = power(2, n + 0) + 0.5f;
        printf("%.1f", half);
        return 0; }""",
        ["0", "2"],
    ),
}
HEAP = """#include <stdlib.h>
struct node { char tag; int value; struct node *next; };
struct node *push(struct node *list, int value) {
    struct node *new = malloc(sizeof *new);
    new->tag = 'a' + value; new->value = value; new->next = list;
    return new; }
int main(void) {
    struct node *list = NULL, *first = NULL; int value;
    while (scanf("%d", &value) == 1) { list = push(list, value); if (!first) first = list; }
    while (list) { struct node *next = list->next;
        printf("%c%d%d ", list->tag, list->value, list == first); free(list); list = next; }
    return 0; }"""
# With more of the language than a formula can hold quickly.
VARIED = CORRECT | {"heap": (HEAP, ["1 2 3", "4"])}
for name in ("control", "data"):
    VARIED[name] = (ROOT / f"tests/compiler/frontends/c/programs/{name}.c").read_text(), [""]
SLIPS = {
    " + ": " - ",
    " - ": " + ",
    " > ": " < ",
    " < ": " <= ",
    " % ": " / ",
    " / ": " % ",
    "= 0": "= 1",
    "+ 0": "+ 1",
    "n 1": "n 2",
}


def mutants(source):
    found = [(match, new) for old, new in SLIPS.items() for match in re.finditer(re.escape(old), source)]
    return [(source[: match.start()] + new + source[match.end() :], match.end() - 1) for match, new in found]


def random_behaviours(generator, evaluator, inputs):
    """Up to three faulty components with small choices, each with its run if that came to an exit."""
    nodes = [e for node in evaluator.program.instructions() for e in ir.subexpressions(node)]
    nodes = [node for node in nodes if isinstance(node, ir.Choose | ir.Advance) and node.type.name != "ptr"]
    components = sorted(index for index, points in evaluator.outline.points_of.items() if points)
    for _ in range(12 if inputs == [""] else 120):
        faulty = generator.sample(components, generator.randrange(4))
        choices = {n: [n.type.from_bits(generator.randrange(4)) for _ in range(generator.randrange(5))] for n in nodes}
        test = observations.Test("t", stdin=generator.choice(inputs).encode())
        run = evaluator.run(test, Behaviour(faulty, choices), steps=20_000)
        if run.status is not None:
            yield faulty, run
