#include <stdio.h>
#include <stdlib.h>

struct node {
    int value;
    struct node *next;
};

static struct node *inserted(struct node *head, int value) {
    struct node *fresh = malloc(sizeof *fresh), **link = &head;
    while (*link && (*link)->value < value) link = &(*link)->next;
    fresh->value = value;
    fresh->next = *link;
    *link = fresh;
    return head;
}

int main(void) {
    unsigned seed = 3, sum = 0;
    for (int round = 0; round < 1500; round++) {
        struct node *head = NULL;
        for (int i = 0; i < 1000; i++) head = inserted(head, (seed = seed * 1103515245 + 12345) >> 16);
        while (head) {
            struct node *next = head->next;
            sum = sum * 31 + head->value;
            free(head);
            head = next;
        }
    }
    printf("%u\n", sum);
    return 0;
}
