"""A node's text is all of it, and no more."""

import pytest
from pycparser import c_ast

from cfc import Options
from cfc.deadline import NEVER
from cfc.frontends.c.lowering.translator import parse
from cfc.frontends.c.tree import descendants
from support import in_main, system_of


@pytest.mark.parametrize(
    "parts",
    [
        ["a[i].b", "a[i]"],
        ["a[i][(j)][k]", "a[i][(j)]", "a[i]"],
        ["f(x, g())->y", "f(x, g())", "g()"],
        ["f()[0]", "f()"],
        ["p++->next", "p++"],
        ["(*p)[1].b", "(*p)[1]", "(*p)"],
    ],
    ids=lambda parts: parts[0],
)
def test_each_link_of_a_chain_ends_with_its_own_bracket(parts):
    syntax, units = parse(system_of(in_main(f"{parts[0]};")), Options(), NEVER)
    links = c_ast.ArrayRef | c_ast.FuncCall | c_ast.StructRef | c_ast.UnaryOp
    assert [syntax.span(node).text for node in descendants(units[0][-1]) if isinstance(node, links)] == parts


def test_an_argument_of_a_macro_has_its_own_text():
    source = in_main("TWICE(n + 1);", "#define TWICE(x) (2 * (x))\n")
    syntax, units = parse(system_of(source), Options(), NEVER)
    operations = [node for node in descendants(units[0][-1]) if isinstance(node, c_ast.BinaryOp)]
    assert [syntax.span(node).text for node in operations] == ["TWICE(n + 1)", "n + 1"]
