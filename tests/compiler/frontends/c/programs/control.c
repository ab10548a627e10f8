#include <stdio.h>
#include <stdlib.h>

static int calls;
int note(int n) { printf("<%d>", n); calls++; return n; }
int odd(int n);
int even(int n) { return n ? odd(n - 1) : 1; }
int odd(int n) { return n ? even(n - 1) : 0; }
int counter(void) { static int n = 5; return n++; }
old(a, b) char *b; { return a + *b; }

void copy(char *to, const char *from, int count) {
    int n = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3:      *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--n > 0);
    }
    *to = 0;
}

int classify(int n) {
    if (n == 0) return 10;
    else if (n == 1) return 11;
    else if (n == 2) n = 40;
    else if (n == 3) n = 50;
    else if (n == 4) return 14;
    else n = -n;
    return n + 1;
}

int main(void) {
    for (int i = 0; i < 7; i++) {
        switch (i) {
        default: printf("d");
        case 1: printf("1"); break;
        case 2: continue;
        case 3: switch (i + 1) { case 4: printf("4"); break; case 5: printf("5"); }
        case 'a' - 93: printf("f");
        }
        printf("%d;", classify(i));
    }
    int i = 0, j;
again:
    for (j = 0; j < 5; j++) {
        if (j == 3) goto next;
        while (1) { if (i + j > 3) goto out; break; }
    }
next:
    if (++i < 9) goto again;
out:
    printf("%d %d\n", i, j);
    goto inside;
    while (i < 6) {
        if (i) { printf("never first "); inside: printf("in "); } else printf("no ");
        i += 2;
    }
    do { if (--i % 2) continue; printf("%d", i); } while (i > 0);
    printf("%d %d %d\n", note(1), note(2), note(0) && note(3));
    printf("%d\n", (note(4), note(0) || note(5)) ? note(6) : note(7));
    printf("%d %d %d %d\n", even(10), calls, old(1, "A"), late(2));
    counter();
    printf("%d\n", counter() + ({ __typeof__(i + 1) t = 3; t * t; }));
    char text[12];
    copy(text, "abcdefghij", 7);
    puts(text);
    if (calls) exit(3);
    return 0;
}

int late(int n) { return n * 2; }
