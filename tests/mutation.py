"""Small correct programs with their inputs, and the slips that break them."""

import re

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
