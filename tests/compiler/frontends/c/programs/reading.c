#include <stdio.h>

int main(void) {
    char line[12], word[20], c = 0, *format = "%d,%s";
    int a = 0, b = 0, used = 0, count;
    long big;
    short little;
    float single;
    double precise;
    count = scanf("%2d%d %ld %hd%n", &a, &b, &big, &little, &used);
    printf("%d %d %d %ld %d %d\n", count, a, b, big, little, used);
    count = scanf("%f %lf %*s %c", &single, &precise, &c);
    printf("%d %.9g %.17g %c\n", count, single, precise, c);
    printf("%d", scanf("%d", &a));
    printf(" %d %s\n", scanf("%[^\n]%*c", word), word);
    while (fgets(line, sizeof line, stdin) && line[0] != '#') printf("[%s]", line);
    ungetc(c = getc(stdin), stdin);
    count = scanf(format, &a, word);
    printf("%c %d %d %s\n", c, count, a, word);
    count = scanf(" x=%x%% %o %i", &a, &b, &used);
    printf("%d %d %d %d %d\n", count, a, b, used, feof(stdin));
    count = scanf("%d", &a);
    printf("%d %d", count, feof(stdin));
    printf(" %d\n", getchar());
    return 0;
}
