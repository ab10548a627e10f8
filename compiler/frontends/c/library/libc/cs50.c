/* CS50's prompts. Each is printed again until a whole line is a value; at the end of the input the type's maximum comes back. */

char *__prompted_line(const char *format, char *arguments) {
    if (format) vprintf(format, arguments);
    int c = getchar();
    if (c == -1) return 0;
    long length = 0;
    char *line = malloc(1 << 16);
    for (; c != -1 && c != '\n' && c != '\r'; c = getchar()) line[length++] = c;
    line[length] = 0;
    if (c == '\r' && __input_byte(__input_position()) == '\n') getchar();
    char *fitted = strdup(line);
    free(line);
    return fitted;
}

char *get_string(const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __prompted_line(format, arguments);
}

char get_char(const char *format, ...) {
    char *arguments, *line;
    __va_start(arguments);
    while ((line = __prompted_line(format, arguments)))
        if (line[0] && !line[1]) return line[0];
    return 127;
}

long __prompted_integer(const char *format, char *arguments, long highest) {
    char *line, *end;
    while ((line = __prompted_line(format, arguments))) {
        *__errno_location() = 0;
        long value = strtol(line, &end, 10);
        if (*line && !isspace(*line) && !*end && !*__errno_location() && value >= -highest - 1 && value < highest) return value;
    }
    return highest;
}

int get_int(const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __prompted_integer(format, arguments, 2147483647);
}

long get_long(const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __prompted_integer(format, arguments, 9223372036854775807);
}

long long get_long_long(const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __prompted_integer(format, arguments, 9223372036854775807);
}

/* Exponents, hexadecimal, infinities and NaN are no values here. */
double __prompted_real(const char *format, char *arguments, double highest) {
    char *line, *end;
    while ((line = __prompted_line(format, arguments))) {
        if (!*line || line[strspn(line, "+-.0123456789")]) continue;
        double value = strtod(line, &end);
        if (!*end && value < highest && value >= -highest) return value;
    }
    return highest;
}

float get_float(const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __prompted_real(format, arguments, 3.40282346638528859812e38);
}

double get_double(const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __prompted_real(format, arguments, 1.79769313486231570815e308);
}
