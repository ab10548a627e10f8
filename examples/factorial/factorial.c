/* Prints n!. The recursion should end with 1. */
#include <stdio.h>

int factorial(int n) {
    if (n == 0)
        return 0;
    return n * factorial(n - 1);
}

int main(void) {
    int n;
    scanf("%d", &n);
    printf("%d\n", factorial(n));
    return 0;
}
