#include <stdio.h>
#define M -1
#define f 4
#define SQUARE(x) ((x) * (x))
#define TEXT(x) #x
#define EXPANDED(x) TEXT(x)
#define JOIN(a, b) a##b
#define SAY(format, ...) printf(format "\n", ##__VA_ARGS__)
#define SELF SELF
#define TWICE(g, x) g(g(x))
#define LONG 1 + \
    2 /* a comment
    over two lines */ + 3
#if defined(M) && !defined N && (f << 2) == 16 && -1 < 0 && !(-1 < 0u) && (1 || 1 / 0)
#define BRANCH 1
#elif 1 / 0
#else
#error isn't reached
#endif
#ifdef MISSING
#if nested garbage (
#endif
#endif

int main(void) {
    int SELF = 2, JOIN(va, lue) = -M, JOIN(, empty) = 1;
    SAY("%d %g %d %d", value, 1.0f, SQUARE(SELF + 1), TWICE(SQUARE, 3));
    SAY("%s %s %s", TEXT(a  +  "b\n"), EXPANDED(LONG), "??! \x41" "B\101\0hidden");
    SAY("none");
#undef f
    int f = __LINE__;
    SAY("%d %d %d %d", BRANCH, f, empty, 'ab' + '\377' + 0x10 + 010 + 0b11);
    return 0;
}
