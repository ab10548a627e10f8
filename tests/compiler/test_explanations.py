import math
import re

import pytest

from cfc.explanations import shown
from cfc.ir.types import F32, F64, I32
from support import diagnosed, in_main, write_program


@pytest.mark.parametrize(
    ("value", "type", "text"),
    [
        (-3, I32, "-3"),
        (2.5, F64, "2.5"),
        (60.29999923706055, F32, "60.3"),
        (60.29999923706055, F64, "60.29999923706055"),
        (1 / 3, F64, "0.3333333333333333"),
        (math.nan, F64, "a value that is not a number (NaN)"),
    ],
)
def test_a_value_is_shown_in_plain_words(value, type, text):
    assert shown(value, type) == text


@pytest.mark.parametrize("type", ["float", "double"])
def test_the_value_that_is_offered_passes(tmp_path, type):
    body = f'{type} x = 7;\nif (x > 31 && x < 31.25) puts("in");'
    why = diagnosed(write_program(tmp_path, in_main(body), [("", "in\n")]), only="2", ranked=True).diagnoses[0].why
    assert re.search(r"passes with 31\.[12]$", why)
