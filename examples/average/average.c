/* Prints the mean of some whole numbers. The division should not round down. */
#include <stdio.h>

int main(void) {
    int count, value, sum = 0;
    scanf("%d", &count);
    for (int i = 0; i < count; i++) {
        scanf("%d", &value);
        sum += value;
    }
    float mean = sum / count;
    printf("%.2f\n", mean);
    return 0;
}
