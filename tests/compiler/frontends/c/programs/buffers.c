#include <stdio.h>
#include <stdlib.h>

static long size_of(const char *name) {
    FILE *file = fopen(name, "r");
    long size = 0;
    while (fgetc(file) != EOF) size++;
    fclose(file);
    return size;
}

int main(void) {
    FILE *first = fopen("log.txt", "w");
    fputs("one\n", first);
    printf("%ld %ld\n", size_of("log.txt"), ftell(first));
    fflush(first);
    printf("%ld\n", size_of("log.txt"));
    for (int i = 0; i < 4100; i++) fputc('x', first);
    printf("%ld\n", size_of("log.txt"));
    fclose(first);

    FILE *early = fopen("both.txt", "w+"), *late = fopen("both.txt", "a");
    setvbuf(early, NULL, _IOLBF, BUFSIZ);
    fputs("late\n", late);
    fputs("early\n", early);
    fclose(late);
    char line[16];
    rewind(early);
    while (fgets(line, sizeof line, early)) fputs(line, stdout);
    fclose(early);

    FILE *reader = fopen("both.txt", "r");
    fgets(line, sizeof line, reader);
    FILE *writer = fopen("both.txt", "w");
    printf("%s", fgets(line, sizeof line, reader));
    struct { char letter; int number; char name[8]; } kept, back;
    kept.letter = 'k', kept.number = 7, kept.name[0] = 0;
    fwrite(&kept, sizeof kept, 1, writer);
    fflush(NULL);
    fread(&back, sizeof back, 1, fopen("both.txt", "rb"));
    printf("%ld %c %d\n", size_of("both.txt"), back.letter, back.number);

    fflush(stdout);
    puts("lost");
    _Exit(3);
}
