import pytest

from cfc.edits.numbers import nearby


@pytest.mark.parametrize(
    ("real", "shifted"),
    [("0.05", ["0.5", "0.005"]), ("12.5f", ["125.0f", "1.25f"]), (".5", ["5.0", "0.05"]), ("10.0", ["100.0", "1.0"])],
)
def test_the_point_of_a_real_number_moves_by_one_place(real, shifted):
    assert nearby(None, real) == ["0", "1", *shifted]
