#include <ctype.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct entry { int key; char name[3]; };
int by_key(const void *a, const void *b) { return ((struct entry *)a)->key - ((struct entry *)b)->key; }
int by_text(const void *a, const void *b) { return strcmp(*(char **)a, *(char **)b); }
int sign(int n) { return (n > 0) - (n < 0); }

int main(void) {
    char text[64] = "one, two;three", other[64], *end;
    printf("%zu %s %s %s %zu %zu\n", strlen(text), strchr(text, 't'), strrchr(text, 't'), strstr(text, "o;"), strspn(text, "eno"), strcspn(text, ";"));
    strncat(strcat(strcpy(other, "ab"), "cd"), "efgh", 2);
    memmove(other + 1, other, 3);
    printf("%s %d %d %d\n", other, sign(strcmp(other, "ab")), strncmp(other, "aaz", 2), sign(memcmp("b", other, 1)));
    for (char *word = strtok(text, ",; "); word; word = strtok(NULL, ",; ")) printf("[%s]", word);
    for (int c = -1; c < 128; c += 13)
        printf("%d%d%d%d%d%d%d,", !isalpha(c), !isdigit(c), !isspace(c), !ispunct(c), !isupper(c), !isxdigit(c), toupper(c));
    printf("\n%d %d %ld %ld", atoi(" -42x"), atoi("2147483647"), strtol("0x1fz", &end, 0), strtol("99999999999999999999", 0, 10));
    printf(" %s %lu %g %g %.9g\n", end, strtoul("-1", 0, 10), atof("1.5e3"), strtod(".25abc", 0), strtof("0.1", 0));
    struct entry entries[] = {{3, "a"}, {1, "b"}, {3, "c"}, {2, "d"}, {1, "e"}}, wanted = {2};
    qsort(entries, 5, sizeof *entries, by_key);
    for (int i = 0; i < 5; i++) fputs(entries[i].name, stdout);
    char *words[] = {"pear", "fig", strdup("apple")};
    qsort(words, 3, sizeof *words, by_text);
    printf(" %s %s\n", ((struct entry *)bsearch(&wanted, entries, 5, sizeof *entries, by_key))->name, words[0]);
    for (double x = -2.5; x < 3; x += 1.25) printf("%g %g %g %g %g %g|", floor(x), ceil(x), round(x), trunc(x), rint(x), fabs(x));
    volatile double zero = 0, two = 2;
    printf("\n%.15g %g %g %g %g %f %f %d\n", sqrt(two), pow(two, 10), fmod(7.5, two), sin(two), log10(two), 1 / zero, sqrt(-two), abs(-3));
    printf("%d %ld %u %g %g\n", INT_MIN, LONG_MAX, UINT_MAX, FLT_MAX, DBL_EPSILON);
    int count = snprintf(other, 8, "%s-%05d", "abc", 42);
    printf("%d %s %d\n", count, other, printf("%*d|%-*.*f|", 4, 7, 7, 2, 3.14159));
    int a, b, used;
    float real;
    count = sscanf("12:0x1f 2.5 abc]", "%d:%i %f %[a-c]%n", &a, &b, &real, other, &used);
    printf("%d %d %d %g %s %d %d\n", count, a, b, real, other, used, sscanf("", "%d", &a));
    printf("%d ", rand());
    srand(7);
    printf("%d\n", rand());
    fprintf(stderr, "not output\n");
    return 0;
}
