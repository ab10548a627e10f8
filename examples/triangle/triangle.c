/* Prints a triangle of stars, and how many it took. The count should start at zero. */
#include <stdio.h>

int main(void) {
    int rows, stars;
    scanf("%d", &rows);
    for (int row = 1; row <= rows; row++) {
        for (int i = 0; i < row; i++) {
            putchar('*');
            stars++;
        }
        putchar('\n');
    }
    printf("%d stars\n", stars);
    return 0;
}
