/* Input in general. getchar, and scanf with a literal format, become instructions instead.
   Stream 1 is standard input. Its position is one past its length once the end has been seen. */

void __check_readable(void *stream) {
    if (stream != (void *)1) __fail("invalid-stream", "this is not a stream that can be read from");
}

int fgetc(void *stream) {
    if (__input_is_a_file() || (__opens_files() && stream != (void *)1)) return __read_byte(__record_of(stream));
    __check_readable(stream);
    return __input_next();
}

int getc(void *stream) { return fgetc(stream); }
int getchar(void) { return fgetc((void *)1); }
int getchar_unlocked(void) { return fgetc((void *)1); }

void __take_input(char *to, int start, int length, int is_terminated) {
    for (int i = 0; i < length; i++) to[i] = __input_byte(start + i);
    if (is_terminated) to[length] = 0;
}

/* What a faulty input call may leave in a buffer. */
void __any_string(char *to) {
    for (long i = 0; (to[i] = __choose()); i++) {}
}

char *fgets(char *buffer, int size, void *stream) {
    int length = 0, c = 0;
    for (; length < size - 1 && c != '\n' && (c = fgetc(stream)) != -1; length++) buffer[length] = c;
    if (size < 1 || (c == -1 && !length)) return 0;
    buffer[length] = 0;
    return buffer;
}

char *gets(char *buffer) {
    int length = 0, c;
    for (; (c = getchar()) != '\n' && c != -1; length++) buffer[length] = c;
    if (c == -1 && !length) return 0;
    buffer[length] = 0;
    return buffer;
}

long getline(char **line, unsigned long *size, void *stream) {
    long length = 0;
    if (!*line) *line = malloc(*size = 120);
    for (int c = 0; c != '\n' && (c = fgetc(stream)) != -1; length++) {
        if (*size < length + 2) *line = realloc(*line, *size = 2 * length + 2);
        (*line)[length] = c;
    }
    if (!length) return -1;
    (*line)[length] = 0;
    return length;
}

unsigned long fread(void *to, unsigned long size, unsigned long count, void *stream) {
    unsigned long length = 0;
    for (int c; length < size * count && (c = fgetc(stream)) != -1; length++) ((char *)to)[length] = c;
    return size ? length / size : 0;
}

/* `set` points just past the opening bracket. */
int __in_scan_set(const char *set, unsigned char c) {
    int negated = *set == '^', found = 0;
    set += negated;
    for (long i = 0; set[i] && (!i || set[i] != ']'); i++) {
        if (set[i + 1] == '-' && set[i + 2] && set[i + 2] != ']') found |= c >= set[i] && c <= set[i + 2], i += 2;
        else found |= c == (unsigned char)set[i];
    }
    return found != negated;
}

int __scan(const char *text, const char *format, char *arguments, int *consumed) {
    char *first = arguments;
    int assigned = 0;
    long at = 0;
    for (long i = 0; format[i]; i++, *consumed = at) {
        if (isspace(format[i]) || (format[i] == '%' && format[i + 1] == '%')) {
            while (isspace(text[at])) at++;
            if (isspace(format[i])) continue;
            i++;
        } else if (format[i] == '%') {
            int numbered = __numbered(format + i + 1);
            if (numbered) arguments = first + 8 * (atoi(format + i + 1) - 1), i += numbered;
            int suppressed = format[++i] == '*', shorts = 0, longs = 0;
            long width = 0, length = 0;
            for (i += suppressed; isdigit(format[i]); i++) width = width * 10 + format[i] - '0';
            for (; format[i] && strchr("hlLzjtq", format[i]); i++) shorts += format[i] == 'h', longs += (format[i] != 'h') + (format[i] == 'L' || format[i] == 'q');
            char letter = format[i], *end;
            if (!width) width = letter == 'c' ? 1 : 1L << 40;
            while (letter != 'c' && letter != '[' && letter != 'n' && isspace(text[at])) at++;
            *consumed = at;
            if (letter != 'n' && !text[at]) return assigned ? assigned : -1;

            long integer = at, wide[2];
            double real = 0;
            int is_real = letter && strchr("fFeEgGaA", letter), is_text = letter == 'c' || letter == 's' || letter == '[';
            if (is_text) {
                for (; length < width && text[at + length]; length++)
                    if (letter == 's' ? isspace(text[at + length]) : letter == '[' && !__in_scan_set(format + i + 1, text[at + length])) break;
                if (letter == '[')
                    for (i += format[i + 1] == '^' ? 3 : 2; format[i] && format[i] != ']';) i++;
            } else if (is_real) {
                real = __parse_real(text + at, width, &end, longs > 1 ? 16 : 4 << longs, (long double *)wide), length = end - (text + at);
            } else if (letter && strchr("diuoxX", letter)) {
                int base = letter == 'i' ? 0 : letter == 'o' ? 8 : (letter | 32) == 'x' ? 16 : 10;
                integer = __parse_integer(text + at, width, &end, base, letter == 'd' || letter == 'i'), length = end - (text + at);
            } else if (letter != 'n') {
                return assigned;
            }
            if (letter != 'n' && !length) return assigned;
            if (!suppressed) {
                char *target = __builtin_va_arg(arguments, char *);
                if (is_text) memcpy(target, text + at, length);
                else if (is_real && longs > 1) memcpy(target, wide, 10);
                else if (is_real && longs) *(double *)target = real;
                else if (is_real) *(float *)target = real;
                else if (longs) *(long *)target = integer;
                else if (shorts > 1) *target = integer;
                else if (shorts) *(short *)target = integer;
                else *(int *)target = integer;
                if (is_text && letter != 'c') target[length] = 0;
                assigned += letter != 'n';
            }
            at += length;
            continue;
        }
        if (!text[at]) return assigned ? assigned : -1;
        if (text[at] != format[i]) return assigned;
        at++;
    }
    return assigned;
}

int vsscanf(const char *text, const char *format, char *arguments) {
    int consumed;
    return __scan(text, format, arguments, &consumed);
}

int vfscanf(void *stream, const char *format, char *arguments) {
    if (__input_is_a_file() || (__opens_files() && stream != (void *)1)) {
        struct __stream *file = __record_of(stream);
        if (!file->reads) return __read_byte(file);
        int consumed = 0, assigned = __scan(file->entry->data + file->position, format, arguments, &consumed);
        file->position += consumed;
        /* Only %c can end at the last byte without looking further. */
        long last = strlen(format) - 1;
        if (file->position >= file->entry->length && (assigned < 0 || last < 0 || format[last] != 'c')) file->is_at_end = 1;
        return assigned;
    }
    __check_readable(stream);
    int start = __input_start(__input_position()), length = __input_start(-1) - start, consumed = 0;
    char rest[length + 1];
    __take_input(rest, start, length, 1);
    int assigned = __scan(rest, format, arguments, &consumed);
    __input_seek(start + consumed + (consumed == length));
    return assigned;
}

int sscanf(const char *text, const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return vsscanf(text, format, arguments);
}

int fscanf(void *stream, const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return vfscanf(stream, format, arguments);
}

int scanf(const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return vfscanf((void *)1, format, arguments);
}
