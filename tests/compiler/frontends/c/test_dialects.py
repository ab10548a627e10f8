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
