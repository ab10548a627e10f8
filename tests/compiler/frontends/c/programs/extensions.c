#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int count;
struct pair { char key; int value; };

#define NAME(x) _Generic((x), long long: "long long", long: "long", signed char: "signed", char: "char", default: "?")
#define LEVEL 1
#pragma push_macro("LEVEL")
#undef LEVEL
#define LEVEL 2
int inner = LEVEL;
#pragma pop_macro("LEVEL")

static int ticks;
int tick(void) { return ++ticks; }
int by_value(const void *a, const void *b) { return ((struct pair *)a)->value - ((struct pair *)b)->value; }
int shadowing(int count) { return count * 2; }

const char *size(int n) {
    switch (n) {
    case 0 ... 9: return "small";
    case 10 ... 99: return "medium";
    }
    return "large";
}

int main(void) {
    printf("%d %d %d\n", inner, LEVEL, shadowing(4));
    printf("%d %d %d %d\n", isdigit('4'), isalpha('q'), isupper('Q'), isspace(' '));
    printf("%s %s %s %s\n", NAME(1LL), NAME(1L), NAME((signed char)1), NAME((char)1));
    printf("%d %d\n", (int)1e20, (int)-1e20);
    printf("%s %s %s %d\n", size(3), size(50), size(500), ticks ?: 7);
    printf("%2$s %1$d\n", 5, "five");
    printf("%.3Lf %.3Lf\n", sqrtl(2), powl(2, 0.5));
    int table[6] = {[1 ... 3] = 9}, slots[4] = {0};
    slots[tick()] = tick();
    printf("%d %d %d %d\n", table[0], table[3], slots[1], slots[2]);
    printf("%d %d\n", tick(), tick());
    struct pair pairs[3];
    for (int i = 0; i < 3; i++) pairs[i].value = 5 - i * 2;
    qsort(pairs, 3, sizeof *pairs, by_value);
    int (*say)(const char *) = puts;
    double (*root)(double) = sqrt;
    say("through a pointer");
    printf("%d %.1f\n", pairs[0].value, root(6.25));
#line 500
    printf("%d %d %d\n", __LINE__, __SIZEOF_LONG__, __x86_64__);
    return 0;
}
