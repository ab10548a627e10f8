"""Which variables are live where a faulty component takes over."""

import pytest

from cfc.ir import nodes as ir
from cfc.ir.liveness import Liveness
from support import in_main, translated


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("int a = 1, b = 2, c = 3;\nb = a;\nc = 4; return b + c;", set()),
        ("int a = 1, b = 2, c = 3;\nb = 0;\nif (b) a = 5; return a;", {"a"}),
        # Read only in a later turn of the outer loop.
        ("int a = 1, b = 0, c = 0; while (a < 5) { a += b; while (c < 3) {\nc = 7;\n} }", {"a", "b"}),
        ("int a = 1, b = 2, c = 0; while (1) { b = 1; a += b;\nc = 7;\nif (c) break; }", {"a"}),
    ],
)
def test_only_what_may_be_read_before_it_is_written(body, expected):
    main = translated(in_main(body)).functions["main"]
    point = next(n for n in ir.walk(main.body) if isinstance(n, ir.Relax) and n.component.span.line == 3)
    assert {var.name.partition(".")[0] for var in Liveness(main).across[point]} - {""} == expected
