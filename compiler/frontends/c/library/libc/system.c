/* What a program asks of the system around it. Every answer is fixed, so that a test gives the same result each time. */

int *__errno_location(void) {
    static int number;
    return &number;
}

char *strerror(int number) {
    switch (number) {
    case 0: return "Success";
    case 1: return "Operation not permitted";
    case 2: return "No such file or directory";
    case 5: return "Input/output error";
    case 9: return "Bad file descriptor";
    case 12: return "Cannot allocate memory";
    case 13: return "Permission denied";
    case 17: return "File exists";
    case 22: return "Invalid argument";
    case 33: return "Numerical argument out of domain";
    case 34: return "Numerical result out of range";
    }
    __fail("unsupported", "strerror of this number is not supported");
}

void perror(const char *message) {
    if (__keeps_errors()) {
        if (message && *message) fprintf((void *)3, "%s: ", message);
        fprintf((void *)3, "%s\n", strerror(*__errno_location()));
    }
}

/* Each look at the clock finds it a millisecond later, so that a loop which waits for it ends. */
long __microseconds(long passed) {
    static long now;
    now += passed;
    return now;
}

long clock(void) { return __microseconds(1000) - 1000; }

long time(long *result) {
    long now = 946684800 + clock() / 1000000;
    if (result) *result = now;
    return now;
}

double difftime(long later, long earlier) { return later - earlier; }
unsigned sleep(unsigned seconds) { return __microseconds(seconds * 1000000L), 0; }
int usleep(unsigned microseconds) { return __microseconds(microseconds), 0; }
void Sleep(unsigned milliseconds) { __microseconds(milliseconds * 1000L); }
char *getenv(const char *name) { return 0; }

char *setlocale(int category, const char *name) { return !name || !*name || !strcmp(name, "C") ? "C" : 0; }

/* No command is ever run. These only change what a console looks like. */
int system(const char *command) {
    if (!command) return 0;
    int is_harmless = !strncasecmp(command, "pause", 5) || !strcasecmp(command, "cls") || !strcmp(command, "clear");
    is_harmless |= !strncasecmp(command, "color ", 6) || !strncasecmp(command, "title ", 6) || !strncasecmp(command, "chcp ", 5);
    if (!is_harmless) __fail("unsupported", "running a command is not supported, but for pause, cls and their like");
    return 0;
}

/* <conio.h>. A getch whose result is not used only waits for a key, and becomes __pause. */
int __pause(void) { return 0; }
void clrscr(void) {}

int getch(void) {
    int c = getchar();
    return c == -1 ? '\r' : c;
}

int _getch(void) { return getch(); }
int getche(void) { return getch(); }

void longjmp(long *target, int value) { __jump(*target, value ? value : 1); }
