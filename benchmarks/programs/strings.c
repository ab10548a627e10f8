#include <stdio.h>

static int occurs_at(const char *text, const char *word) {
    while (*word && *text == *word) text++, word++;
    return *word == 0;
}

int main(void) {
    static char text[100001];
    char word[6] = "";
    unsigned seed = 7;
    long found = 0;
    for (int i = 0; i < 100000; i++) text[i] = 'a' + ((seed = seed * 1103515245 + 12345) >> 16) % 4;
    for (int round = 0; round < 1500; round++) {
        for (int i = 0; i < 5; i++) word[i] = 'a' + (round >> 2 * i) % 4;
        for (int i = 0; text[i]; i++) found += occurs_at(text + i, word);
    }
    printf("%ld\n", found);
    return 0;
}
