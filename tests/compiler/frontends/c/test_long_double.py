import pytest

from support import diagnosed, evaluate, in_main, lines, write_program


def test_a_long_sum_is_exact():
    run = evaluate(in_main('long double s = 0; for (int i = 1; i <= 300000; i++) s += 1.0L / i; printf("%.18Lf", s);'))
    assert run.output == b"13.188755085205611622"


@pytest.mark.parametrize("algorithm", ["unified", "hsd"])
def test_a_value_that_no_double_holds_explains_a_test(tmp_path, algorithm):
    body = 'long double x = 2;\nprintf("%.0Lf", x + 1);'
    program = write_program(tmp_path, in_main(body), [("", str(2**63 + 1))])
    report = diagnosed(program, only="2", algorithm=algorithm)
    assert report.optimal and lines(report) == [[2]]


def test_a_choice_that_no_double_holds_is_replayed(tmp_path):
    body = 'long double x = 2;\nprintf("%.0Lf", x);'
    report = diagnosed(write_program(tmp_path, in_main(body), [("", str(2**63 + 1))]), only="2", ranked=True)
    assert str(2**63 + 1) in report.why


def test_errno_is_set_by_the_range_of_a_long_double():
    body = 'for (int power = 1000; power < 20000; power += 11000) expl(power), printf("%d ", errno);'
    assert evaluate(in_main(body, "#include <errno.h>\n")).output == b"0 34 "
