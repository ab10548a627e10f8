#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static jmp_buf escape;

void descend(int depth) {
    if (depth == 3) longjmp(escape, depth);
    descend(depth + 1);
    puts("never");
}

int main(void) {
    if (!fopen("absent.txt", "r")) printf("%d %s\n", errno == ENOENT, strerror(errno));
    FILE *notes = fopen("notes.txt", "w");
    fprintf(notes, "%d %s\n", 12, "twelve");
    fputs("last", notes);
    fclose(notes);
    notes = fopen("notes.txt", "a+");
    fputc('!', notes);
    rewind(notes);
    int number;
    char word[16], line[16];
    int read = fscanf(notes, "%d %15s ", &number, word);
    printf("%d %d %s %ld\n", read, number, word, ftell(notes));
    fgets(line, sizeof line, notes);
    printf("%s %d\n", line, feof(notes) != 0);
    fclose(notes);
    printf("%d ", rename("notes.txt", "old.txt"));
    printf("%d\n", remove("notes.txt"));
    remove("old.txt");
    errno = 0;
    strtol("99999999999999999999", 0, 10);
    printf("%d\n", errno == ERANGE);
    int landed = setjmp(escape);
    if (!landed) descend(0);
    printf("%d\n", landed);
    return 0;
}
