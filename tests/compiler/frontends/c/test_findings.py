import pytest

from support import diagnosed, evaluate, in_main, write_program


@pytest.mark.parametrize(
    ("body", "kind", "words"),
    [
        ('int x, y = x + 1; printf("%d", y);', "uninitialised-read", "'x'"),
        ("int a[3]; a[0] = 1; if (a[1]) a[0]++;", "uninitialised-read", "part of 'a'"),
        ("int a[3], i; a[i] = 0;", "uninitialised-read", "'i'"),
        ("int a[3]; a[3] = 0;", "out-of-bounds", "index 3, but has room for 3"),
        ("struct { int a, b, c; } s[7]; s[7].c = 0;", "out-of-bounds", "index 7, but has room for 7"),
        ("struct s { int a, b; } *p = malloc(2 * sizeof *p); p[2].b = 0;", "out-of-bounds", "2, but has room for 2"),
        ("long *p = realloc(malloc(8), 24); p[3] = 0;", "out-of-bounds", "line 2 is written at index 3, but has room"),
        ("char c; *(int *)&c = 0;", "out-of-bounds", "bytes 0 to 3, but has only 1 byte"),
        ("int m[3][4]; m[3][1] = 0;", "out-of-bounds", "'m' is written at index 3, but has room for 3"),
        ("int m[3][4], j = 4; m[0][j] = 0;", "out-of-bounds", "'m[0]' is used at index 4, but has room for 4"),
        ("int n = 2, m[n][n]; m[1][-1] = 0;", "out-of-bounds", "'m[1]' is used at index -1, but has room for 2"),
        ('int m[2][2]; scanf("%d", &m[0][2]);', "out-of-bounds", "index 2, but has room for 2"),
        ("struct { char s[2], t; } r; r.s[2] = 0;", "out-of-bounds", "'r.s' is used at index 2"),
        ('char s[9] = "a,bc"; strcpy(s + 1, s + 2);', "overlapping-copy", "overlap"),
        ('char s[9] = "abc"; strcat(s, s);', "overlapping-copy", "overlap"),
        ('char s[9] = "abc"; strncpy(s, s + 1, 3);', "overlapping-copy", "overlap"),
        ("int a[4] = {0}; memcpy(a + 1, a, 12);", "overlapping-copy", "memmove"),
        ('char s[9] = "a"; snprintf(s, 9, "%s b", s);', "overlapping-copy", "overlaps"),
        ('char s[2]; strcpy(s, "abc");', "out-of-bounds", "'s'"),
        ("int a[2], b[2]; b[0] = a[1L << 38];", "out-of-bounds", "'a'"),
        ("static const int a[2] = {1, 2}; int *p = (int *)a; p[1] = p[0];", "read-only", "'a' is written to"),
        ('static const char s[] = "b,a"; strtok((char *)s, ",");', "read-only", "'s' is written to"),
        ("int *p = 0; *p = 1;", "null-pointer", "null"),
        ("int *p = malloc(4); free(p); *p = 1;", "use-after-free", "freed"),
        ("int *p = malloc(4); free(p); free(p);", "invalid-free", "twice"),
        ("int x; free(&x);", "invalid-free", "malloc"),
        ('char *s = "a"; *s = 0;', "read-only", "literal"),
        ("int z = 0; z = 1 / z;", "division-by-zero", "zero"),
        ("int m = -1, n = -2147483647 - 1; n %= m;", "division-by-zero", "does not fit"),
        ('printf("%d", 1.5);', "format-mismatch", "double"),
        ('printf("%d %d", 1);', "format-mismatch", "no argument"),
        ('int n = 0; scanf("%d", n);', "format-mismatch", "'&'"),
        ("int n = -1; int a[n];", "invalid-size", "-1 elements"),
        ("abs(0.5);", "call-mismatch", "double"),
        ("void (*f)(void) = 0; f();", "invalid-call", "function"),
        ("while (getchar() != 'x');", "hang", "same state"),
        ("for (unsigned i = 1; i; i++);", "limit", "50,000 steps"),
    ],
)
def test_a_run_ends_with_its_cause_and_line(body, kind, words):
    run = evaluate(in_main(body), b"5", max_steps=50_000)
    event = run.events[-1]
    assert (run.passed, event.kind, event.span.line) == (False, kind, 2)
    assert words in event.message


def test_a_false_assertion_is_quoted():
    event = evaluate(in_main("assert(1 > 2);", "#include <assert.h>\n")).events[-1]
    assert (event.kind, event.span.line) == ("assertion", 3) and "1 > 2" in event.message


def test_a_local_does_not_outlive_its_function():
    run = evaluate(in_main("*f() = 1;", "int *f(void) { int x; return &x; } "))
    assert run.events[-1].kind == "use-after-free"


def test_endless_recursion_overflows_the_stack():
    assert evaluate(in_main("f(0);", "int f(int n) { return f(n + 1) + 1; } ")).events[-1].kind == "stack-overflow"


def test_slow_recursion_is_no_hang():
    run = evaluate(in_main('printf("%ld", f(32));', "long f(int n) { return n < 2 ? n : f(n - 1) + f(n - 2); } "))
    assert (run.output, run.depths) == (b"2178309", {"f": 32})


def test_copying_an_uninitialised_value_is_no_error():
    run = evaluate(in_main("int x, y = x * 2 <= 3; struct { int a, b; } s, t; s.a = 1; t = s; putchar('0' + t.a);"))
    assert (run.passed, run.output, run.events) == (True, b"1", [])


def test_overflow_wraps_and_is_noted():
    run = evaluate(in_main('int n = 2147483647; printf("%d", n + 1);'))
    assert (run.passed, run.output, [event.kind for event in run.events]) == (True, b"-2147483648", ["signed-overflow"])


@pytest.mark.parametrize(
    ("declared", "argument", "is_noted"),
    [
        ("int n = 0", "&n", True),
        ("int a[4]", "a", True),
        ("char s[4]", "&s", False),
        ("unsigned char s[4]", "s", False),
    ],
)
def test_text_read_into_numbers_is_noted(declared, argument, is_noted):
    run = evaluate(in_main(f'{declared}; scanf("%s", {argument});'), b"5")
    assert run.passed and [event.kind for event in run.events] == ["format-mismatch"] * is_noted


@pytest.mark.parametrize(
    ("shift", "is_noted"),
    [
        ("1 << 40", True),
        ("n >> 32", True),
        ("n << 31", False),
        ("1L << 40", False),
        ("1 << (n + 32), k", True),
        ("1 >> (n - 1)", True),
        ("1L << (n + 32)", False),
        ("1 << (n + (1L << 32))", True),
    ],
)
def test_a_shift_beyond_the_width_is_noted(shift, is_noted):
    constants = "enum { WIDE = 1 << 32 }; long wide = 1 << 33; "
    run = evaluate(in_main(f"int n = 0; long m = {shift};", constants))
    assert run.passed and [event.kind for event in run.events if event.span.line == 2] == ["invalid-shift"] * is_noted


def test_white_space_and_exit_status_are_findings(tmp_path):
    report = diagnosed(write_program(tmp_path, in_main('puts("a ");'), [{"stdout": "a\n", "exit": 1}]))
    assert {finding.kind for finding in report.findings} == {"white-space", "exit-status"}
    assert "--compare trim" in report.findings[-1].message


def test_an_address_may_be_just_past_its_row_and_a_member_may_be_flexible():
    body = "int m[2][2], *end = &m[0][2]; struct s { int n, a[1]; } *p = malloc(40); p->a[5] = end - m[0];"
    assert evaluate(in_main(body)).events == []


def test_an_index_that_leaves_its_row_is_latent_if_the_output_is_right_and_is_diagnosed(tmp_path):
    body = 'int m[2][2] = {0}, sum = 0;\nfor (int j = 0; j <= 2; j++)\nsum += m[0][j];\nprintf("%d", sum);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("", "0")]), fixes=True)
    assert [(f.kind, f.line, f.latent) for f in report.findings] == [("out-of-bounds", 4, True)]
    assert report.optimal and report.suspects[0].text == "j <= 2"


@pytest.mark.parametrize(
    "block",
    [
        "{ int a[2] = {1}; p = a; }",
        "for (int i = 0; i < 2; i++) p = &i;",
        "while (1) { int n = 2, a[n]; a[0] = 1; p = a; if (p) break; }",
        "do { int x = 1; p = &x; continue; } while (0);",
        "{ int x = 1; p = &x; goto out; } out:",
        "switch (1) { case 1: { int x = 1; p = &x; break; } }",
        "{ p = (int[]){1}; }",
    ],
)
def test_a_local_does_not_outlive_its_block(block):
    event = evaluate(in_main(f"int *p; {block}\nputchar(*p);")).events[-1]
    assert (event.kind, event.span.line) == ("use-after-free", 3) and "its block has ended" in event.message


def test_a_local_outlives_jumps_within_its_block_and_is_returned_from_it():
    first = "int first(void) { { int a[2] = {65}; return a[0]; } }"
    body = "goto in; { int a[1]; in: a[0] = first(); again: putchar(a[0]++); if (a[0] < 68) goto again; }"
    run = evaluate(in_main(body, first))
    assert (run.output, run.events) == (b"ABC", [])


@pytest.mark.parametrize(
    ("source", "overflows"),
    [
        (in_main("int a[2100000]; a[0] = 1;"), True),
        (in_main("int a[2000000]; a[0] = 1;"), False),
        (in_main("int a[1500000]; f();", "void f(void) { int b[1500000]; } "), True),
        (in_main("f(); f();", "void f(void) { int b[1500000]; } "), False),
        (in_main("{ int a[1500000]; } { int b[1500000]; }"), False),
        (in_main("if (0) { int a[2100000]; }"), True),
        (in_main("int n = 3000000, a[n];"), True),
        (in_main("for (int n = 0; n < 9; n++) { int a[1000000 + n]; }"), False),
        (in_main("int n = 9; again:; int a[1000000 + n]; if (n--) goto again;"), False),
        (in_main("for (int n = 0; n < 9; n++) alloca(1000000);"), True),
        (in_main("f(9000);", "int f(int n) { char s[1000]; return n && f(n - 1); } "), True),
        (in_main("f(8000);", "int f(int n) { char s[1000]; return n && f(n - 1); } "), False),
    ],
)
def test_the_stack_has_eight_megabytes(source, overflows):
    assert [event.kind for event in evaluate(source).events] == ["stack-overflow"] * overflows


def test_an_array_too_large_for_the_stack_is_the_diagnosis(tmp_path):
    report = diagnosed(write_program(tmp_path, in_main('int n = 1;\nint a[3000000];\nputs("a");'), [("", "a\n")]))
    assert report.optimal and report.suspects[0].text == "a[3000000]"
    assert report.findings[0].line == 3 and "12,000,000 bytes" in report.findings[0].message


def test_a_bit_field_is_set_without_its_neighbours():
    run = evaluate(in_main("struct { int a : 3, b : 4; char c; } s; s.b = 5; putchar('0' + s.b);\nputchar(s.c);"))
    assert (run.output, run.events[-1].kind, run.events[-1].span.line) == (b"5", "uninitialised-read", 3)


def test_copies_within_one_object_need_not_overlap():
    body = 'char s[2][4] = {"abc"}; strcpy(s[1], s[0]); memcpy(s, s[1], 4); sprintf(s[0], "%s", s[1]); puts(s[0]);'
    run = evaluate(in_main(body))
    assert (run.output, run.events) == (b"abc\n", [])


def test_an_overlap_that_glibc_survives_is_latent(tmp_path):
    program = write_program(tmp_path, in_main('char s[9] = "a"; sprintf(s, "%sb", s); puts(s);'), [("", "ab\n")])
    assert [(finding.kind, finding.latent) for finding in diagnosed(program).findings] == [("overlapping-copy", True)]


def test_a_constant_object_keeps_its_values_and_a_write_to_it_is_blamed(tmp_path):
    tables = 'const char *const names[] = {"no", "yes"}; const struct { char c; double d; } s = {1, 2.5};'
    assert evaluate(in_main('printf("%s %g", names[s.c], s.d);', tables)).output == b"yes 2.5"
    source = in_main(
        "int b[1] = {0}, n = 1;\nint *p = n ? (int *)a : b;\n*p = 7;\nputchar(48 + b[0]);", "const int a[1];"
    )
    report = diagnosed(write_program(tmp_path, source, [("", "7")]))
    assert report.optimal and {each.components[0].line for each in report.diagnoses} == {3}
