import math

import pytest

from cfc.explanations import shown


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-3, "-3"),
        (2.5, "2.5"),
        (60.29999923706055, "60.3"),
        (1 / 3, "about 0.333333333"),
        (math.nan, "a value that is not a number (NaN)"),
    ],
)
def test_a_value_is_shown_in_plain_words(value, text):
    assert shown(value) == text
