#include <stdio.h>

static char crossed[2000001];

int main(void) {
    long total = 0;
    for (int round = 0; round < 60; round++) {
        int limit = 2000000 - round;
        for (int i = 0; i <= limit; i++) crossed[i] = 0;
        for (int p = 2; p <= limit; p++) {
            if (crossed[p]) continue;
            total++;
            for (int m = 2 * p; m <= limit; m += p) crossed[m] = 1;
        }
    }
    printf("%ld\n", total);
    return 0;
}
