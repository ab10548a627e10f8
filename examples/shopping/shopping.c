/* Adds up the prices in a linked list. The last item should count too. */
#include <stdio.h>
#include <stdlib.h>

struct item {
    int price;
    struct item *next;
};

int main(void) {
    struct item second = {0, NULL}, *first = malloc(sizeof *first);
    first->next = &second;
    scanf("%d %d", &first->price, &second.price);
    int total = 0;
    for (struct item *item = first; item->next != NULL; item = item->next)
        total += item->price;
    printf("%d\n", total);
    return 0;
}
