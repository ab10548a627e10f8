#include <stdio.h>

#define COUNT 50000

int main(void) {
    static int a[COUNT];
    unsigned seed = 1, sum = 0;
    for (int i = 0; i < COUNT; i++) a[i] = (seed = seed * 1103515245 + 12345) >> 8;
    for (int i = 1; i < COUNT; i++) {
        int key = a[i], j = i - 1;
        while (j >= 0 && a[j] > key) {
            a[j + 1] = a[j];
            j--;
        }
        a[j + 1] = key;
    }
    for (int i = 0; i < COUNT; i++) sum = sum * 31 + a[i];
    printf("%u\n", sum);
    return 0;
}
