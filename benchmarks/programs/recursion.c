#include <stdio.h>

static long choose(int n, int k) {
    if (k == 0 || k == n) return 1;
    return choose(n - 1, k - 1) + choose(n - 1, k);
}

int main(void) {
    printf("%ld\n", choose(31, 15));
    return 0;
}
