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

/* Bytes that are consumed, and so never read again. */
void __take_input(char *to, int start, int length, int is_terminated) {
    for (int i = 0; i < length; i++) to[i] = __input_taken(start + i);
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

long getline(char **line, unsigned long *size, void *stream) { return getdelim(line, size, '\n', stream); }

long getdelim(char **line, unsigned long *size, int end, void *stream) {
    long length = 0;
    if (!*line) *line = malloc(*size = 120);
    for (int c = -1; c != end && (c = fgetc(stream)) != -1; length++) {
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

/* The bytes that glibc has taken by the time it gives up on a number, or beyond the `length` that make one. */
long __taken_for_a_number(const char *text, long width, char letter, int is_real, long length) {
    long sign = *text == '-' || *text == '+', at = length ? length : sign;
    if (at >= width) return at;
    char next = text[at] | 32;
    if (next == 'x') return at + (at == sign + 1 && text[sign] == '0' && (is_real ? at + 1 < width : letter == 'i' || (letter | 32) == 'x'));
    if (!is_real) return at;
    if (!length) return at + (text[at] == '.');
    if (next != 'e') return at;
    for (long i = sign; i < length; i++)
        if (text[i] > '9') return at;
    return at + 1 + (at + 1 < width && (text[at + 1] == '-' || text[at + 1] == '+'));
}

/* `consumed` is the number of bytes taken, and `is_at_end` whether one beyond the text was looked for.
   If it `has_sizes`, as scanf_s does, each array is followed by its size. */
int __scan(const char *text, const char *format, char *arguments, int has_sizes, int *consumed, int *is_at_end) {
    char *first = arguments;
    int assigned = 0;
    long at = 0;
    for (long i = 0; format[i]; i++, *consumed = at) {
        if (isspace(format[i]) || (format[i] == '%' && format[i + 1] == '%')) {
            while (isspace(text[at])) at++;
            *consumed = at, *is_at_end = !text[at];
            if (isspace(format[i])) continue;
            i++;
        } else if (format[i] == '%') {
            int numbered = __numbered(format + i + 1);
            if (numbered) arguments = first + 8 * (atoi(format + i + 1) - 1), i += numbered;
            int suppressed = format[++i] == '*', shorts = 0, longs = 0;
            long width = 0, length = 0;
            for (i += suppressed; isdigit(format[i]); i++) width = width * 10 + format[i] - '0';
            if (format[i] == 'I') longs = format[i + 1] == '6', i += isdigit(format[i + 1]) && format[i + 2] ? 3 : 1;
            for (; format[i] && strchr("hlLzjtq", format[i]); i++) shorts += format[i] == 'h', longs += (format[i] != 'h') + (format[i] == 'L' || format[i] == 'q');
            char letter = format[i], *end;
            if (!width) width = letter == 'c' ? 1 : 1L << 40;
            while (letter != 'c' && letter != '[' && letter != 'n' && isspace(text[at])) at++;
            *consumed = at;
            if (letter != 'n' && !text[at]) return *is_at_end = 1, assigned ? assigned : -1;

            long integer = at, wide[2], taken = 0;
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
            if (letter != 'n') {
                taken = is_text ? length : __taken_for_a_number(text + at, width, letter, is_real, length);
                *consumed = at + taken, *is_at_end = (taken < width || !(is_text || is_real)) && !text[at + taken];
                if (!length || (is_real && (text[at + taken - 1] | 32) == 'x')) return assigned;
            }
            if (!suppressed) {
                char *target = __builtin_va_arg(arguments, char *);
                if (is_text && has_sizes && __builtin_va_arg(arguments, unsigned) < length + (letter != 'c')) return *target = 0, assigned;
                if (is_text) __copy_bytes(target, text + at, length);
                else if (is_real && longs > 1) __copy_bytes(target, wide, 10);
                else if (is_real && longs) *(double *)target = real;
                else if (is_real) *(float *)target = real;
                else if (longs) *(long *)target = integer;
                else if (shorts > 1) *target = integer;
                else if (shorts) *(short *)target = integer;
                else *(int *)target = integer;
                if (is_text && letter != 'c') target[length] = 0;
                assigned += letter != 'n';
            }
            at += taken;
            continue;
        }
        if (!text[at]) return *is_at_end = 1, assigned ? assigned : -1;
        if (text[at] != format[i]) return assigned;
        at++;
    }
    return assigned;
}

int __scan_stream(void *stream, const char *format, char *arguments, int has_sizes) {
    int consumed = 0, is_at_end = 0;
    if (__input_is_a_file() || (__opens_files() && stream != (void *)1)) {
        struct __stream *file = __record_of(stream);
        if (!file->reads || file->is_at_end) return __read_byte(file);
        if (__opens_files()) __flush(file);
        int assigned = __scan(file->entry->data + file->position, format, arguments, has_sizes, &consumed, &is_at_end);
        file->position += consumed, file->is_at_end |= is_at_end;
        return assigned;
    }
    __check_readable(stream);
    int start = __input_start(__input_position()), length = __input_start(-1) - start;
    char rest[length + 1];
    for (int i = 0; i < length; i++) rest[i] = __input_byte(start + i);
    rest[length] = 0;
    int assigned = __scan(rest, format, arguments, has_sizes, &consumed, &is_at_end);
    if (consumed || is_at_end) __input_seek(start + consumed + is_at_end);
    return assigned;
}

int __scan_text(const char *text, const char *format, char *arguments, int has_sizes) {
    int consumed, is_at_end;
    return __scan(text, format, arguments, has_sizes, &consumed, &is_at_end);
}

int vsscanf(const char *text, const char *format, char *arguments) { return __scan_text(text, format, arguments, 0); }
int vfscanf(void *stream, const char *format, char *arguments) { return __scan_stream(stream, format, arguments, 0); }
int vscanf(const char *format, char *arguments) { return __scan_stream((void *)1, format, arguments, 0); }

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

int sscanf_s(const char *text, const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __scan_text(text, format, arguments, 1);
}

int fscanf_s(void *stream, const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __scan_stream(stream, format, arguments, 1);
}

int scanf_s(const char *format, ...) {
    char *arguments;
    __va_start(arguments);
    return __scan_stream((void *)1, format, arguments, 1);
}
