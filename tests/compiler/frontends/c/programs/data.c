#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { RED, GREEN = 5, BLUE } colour;
typedef struct node { int key; struct node *next; } node;
struct point { char tag; double x; short y[2]; };
struct shape { struct point corner[2]; union { int whole; unsigned char bytes[4]; }; const char *name; };
struct flags { unsigned low : 3; int high : 4; };
struct large { int cells[100]; };
int table[2][3] = {1, 2, 3, {4}}, *last = &table[1][2];
const char *names[] = {[2] = "two", [0] = "zero"};
int huge[1000000];
extern int later;

struct point moved(struct point p, int by) { p.x += by; p.y[1] = by; return p; }
int add(int a, int b) { return a + b; }
int times(int a, int b) { return a * b; }
int fold(int (*f)(int, int), int n, const int values[n]) { return n == 1 ? *values : f(values[0], fold(f, n - 1, values + 1)); }
int trace(int n, int m[n][n]) { int sum = 0; for (int i = 0; i < n; i++) sum += m[i][i]; return sum; }
void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }

double total(int count, ...) {
    va_list list;
    va_start(list, count);
    double sum = va_arg(list, double);
    while (--count) sum += va_arg(list, int);
    va_end(list);
    return sum;
}

int main(void) {
    struct shape s = {{{'a', 1.5, {1, 2}}, [1].x = 2}, .whole = 0x01020304, "box"}, t = s;
    t.corner[1] = moved(s.corner[0], 3);
    printf("%zu %zu %c %g %d %d %s\n", sizeof s, offsetof(struct shape, corner[1].y), t.corner[1].tag, t.corner[1].x, t.corner[1].y[1], t.bytes[0], t.name);
    t.bytes[3] = 0x80;
    printf("%d %g %d\n", t.whole, moved(t.corner[0], 1).x, BLUE);
    struct flags f = {9, 9};
    f.low += 6;
    printf("%d %d\n", f.low, f.high);
    struct large big = {{7}}, twin;
    twin = big;
    huge[999999] = twin.cells[0] + twin.cells[99];
    printf("%d %d %d %td %s %d\n", huge[999999], huge[5], table[1][0], last - table[0], names[2], later);
    int (*operations[])(int, int) = {add, &times};
    printf("%d %d\n", fold(operations[0], 3, (int[]){2, 3, 4}), (*operations[1])(6, 7));
    int n = 3, m[n][n];
    for (int i = 0; i < n * n; i++) m[i / n][i % n] = i;
    swap(&m[0][0], &n);
    printf("%d %zu %d %g\n", trace(3, m), sizeof m, n, total(3, 0.5, 1, 2));
    node *head = NULL, **link = &head;
    for (int key = 0; key < 3; key++, link = &(*link)->next) *(*link = malloc(sizeof(node))) = (node){key, NULL};
    for (node *next; head; head = next) { printf("%d", head->key); next = head->next; free(head); }
    long *grown = calloc(2, sizeof *grown);
    grown[1] = -5;
    grown = realloc(grown, 4 * sizeof *grown);
    memset(huge, 0, sizeof huge);
    memset(m, -1, sizeof m);
    bool truth = 0.5;
    uint8_t small = 250;
    small += 10;
    char word[8] = "hi", exact[2] = "hi";
    printf(" %ld %ld %d %d %d %d %d %c\n", grown[0], grown[1], huge[999999], m[2][2], truth, small, word[7], exact[1]);
    printf("%d %s\n", _Generic(1.0f, int: 1, float: 2, default: 3), __func__);
    return 0;
}
int later = 4;
