"""C as glibc's headers and courses' libraries let people write it."""

import pytest

from support import diagnosed, evaluate, in_main, lines, write_program


@pytest.mark.parametrize("number", ["0xdd", "0xDF", "0xFFFFFFFDL", "0x1df", "0XDDul"])
def test_a_hexadecimal_constant_may_end_as_a_decimal_float_does(number):
    run = evaluate(in_main(f'printf("%ld", (long){number});'))
    assert int(run.output) == int(number.rstrip("ulL"), 16)


def test_a_class_test_brings_its_own_brackets(tmp_path):
    body = 'int c = getchar();\nwhile isspace((c)) c = getchar();\nif islower(c) puts("upper");'
    program = write_program(tmp_path, in_main(body, "#include <ctype.h>\n"), [(" A", "upper\n"), ("a", "")])
    report = diagnosed(program, only="5")
    assert lines(report) == [[5]] and report.suspects[0].text == "islower(c)"


def test_an_assertion_of_unity_needs_no_semicolon(tmp_path):
    driver = """#include "unity.h"
int twice(int n) { return n + 2; }
void two(void) { TEST_ASSERT_TRUE(twice(2) == 4) if (1) TEST_ASSERT(1); else TEST_FAIL() }
void three(void) { TEST_ASSERT_EQUAL_INT(6, twice(3)) }
int main(void) { UNITY_BEGIN(); RUN_TEST(two) RUN_TEST(three); return UNITY_END(); }
"""
    assert diagnosed(write_program(tmp_path, driver)).failing == ["three"]


@pytest.mark.parametrize("cast", ["", "(char *)"], ids=["literal", "variable"])
def test_the_formats_of_windows(cast):
    body = f"""__int64 n; char word[4], letter, small[3] = "ab";
    int read = scanf_s({cast}"%I64d %s %c %s", &n, word, sizeof word, &letter, 1, small, 3);
    printf({cast}"%d %I64d %5I64x %s %c [%s]", read, n, n, word, letter, small);"""
    run = evaluate(in_main(body), b"68719476736 abc d efg")
    assert (run.output, run.events) == (b"3 68719476736 1000000000 abc d []", [])


def test_scanf_s_needs_the_size_of_an_array():
    assert "followed by its size" in evaluate(in_main('char s[9]; scanf_s("%s", s);'), b"a").events[-1].message


def test_a_pointer_is_printed():
    null, first, second = evaluate(in_main('int a[2]; printf("%7p,%p,%p", (void *)0, a, a + 1);')).output.split(b",")
    assert null == b"  (nil)" and first.startswith(b"0x") and int(second, 16) - int(first, 16) == 4
