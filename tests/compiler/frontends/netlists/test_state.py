"""Clocks, initial values, and the components that have several nets."""

import pytest

from cfc import InputError, compile_instance
from support import cfc, diagnosed, gate_sets

SHIFT = ".model m\n.inputs clk other d\n.outputs y\n.latch d p re clk 0\n.latch p y {}\n.end\n"
TOGGLE = "module m(input clk, t, output reg q); wire d; {} g(d, t, q); always @(posedge clk) q <= d; endmodule\n"


def written(folder, **files):
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_text(text)
    return [folder / name.replace("_", ".") for name in files]


@pytest.mark.parametrize("latch", ["re other 0", "fe clk 0"])
def test_a_second_clock_or_edge_is_refused(tmp_path, latch):
    (net,) = written(tmp_path, net_blif=SHIFT.format(latch))
    with pytest.raises(InputError, match=r"net.blif:5.*only one clock"):
        diagnosed(net, reference=net)


def test_a_reference_must_take_the_same_edge(tmp_path):
    text = SHIFT.format("re clk 0")
    net, good = written(tmp_path, net_blif=text.replace(" re ", " fe "), good_blif=text)
    with pytest.raises(InputError, match="falling edge of clk here, but the rising"):
        diagnosed(net, reference=good)


@pytest.mark.parametrize("sequential", [False, True])
def test_netlists_that_start_differently_are_not_equivalent(tmp_path, sequential):
    texts = {f"{name}_blif": SHIFT.format(f"re clk {start}") for name, start in (("one", 1), ("zero", 0), ("any", 3))}
    one, zero, unknown = written(tmp_path, **texts)
    assert gate_sets(diagnosed(one, reference=zero, sequential=sequential)) == {frozenset("y")}
    assert "if y start as the reference's do" in diagnosed(unknown, reference=one, sequential=sequential).notes[-1]


def test_an_unknown_start_is_whichever_fits_and_a_fix_is_still_found(tmp_path):
    trace = "t,q\n0,1\n1,1\n1,0\n0,1\n1,1\n0,0\n0,0\n"
    good, bad, tests = written(tmp_path, good_v=TOGGLE.format("xor"), bad_v=TOGGLE.format("or"), trace_csv=trace)
    hidden_state = TOGGLE.replace("output reg q);", "output y); reg q; buf (y, q);")
    assert diagnosed(good, tests, sequential=True).status == "passing"
    good, bad, tests = written(
        tmp_path, good_v=hidden_state.format("xor"), bad_v=hidden_state.format("or"), trace_csv=trace.replace("q", "y")
    )
    assert diagnosed(good, tests, sequential=True).status == "passing"
    assert diagnosed(good, tests, sequential=True, start="zero").status == "diagnosed"
    assert "xor g(" in diagnosed(bad, tests, sequential=True, fixes=True).fixes[0].diff


def test_a_flip_flop_can_be_the_one_fault_of_a_trace(tmp_path):
    text = "INPUT(a)\nOUTPUT(y)\nOUTPUT(z)\np = DFF(a)\nq = DFF({})\ny = NOT(q)\nz = AND(q, p)\n"
    net, good = written(tmp_path, net_bench=text.format("a"), good_bench=text.format("p"))
    assert gate_sets(diagnosed(net, reference=good, sequential=True)) == {frozenset("q")}


def test_a_cell_with_two_outputs_is_one_component(tmp_path):
    top = "module top(input a, b, output s, c); HA add(.A(a), .B(b), .S(s), .C(c)); endmodule\n"
    cells = "module HA(input A, B, output S, C); xor (S, A, B); and (C, A, B); endmodule\n"
    *system, tests = written(tmp_path, top_v=top, cells_v=cells, top_csv="a,b,s,c\n1,1,1,0\n0,1,1,0\n")
    assert gate_sets(diagnosed(system, tests)) == {frozenset(["add"])}


def test_a_signed_constant_is_extended_with_its_sign(tmp_path):
    text = "module m(input [1:0] a, output [1:0] y, z); assign y = 1'sb1; assign z = a & 1'sb1; endmodule\n"
    net, tests = written(tmp_path, net_v=text, net_csv="a,y,z\n3,3,1\n")
    assert diagnosed(net, tests).status == "passing"


def test_a_hierarchy_that_doubles_at_each_level_is_refused(tmp_path):
    levels = [f"module m{n + 1}(input a, output y); m{n} u(a, w), v(w, y); endmodule\n" for n in range(40)]
    (net,) = written(tmp_path, net_v="module m0(input a, output y); not (y, a); endmodule\n" + "".join(levels))
    with pytest.raises(InputError, match="--max-file-size"):
        diagnosed(net, reference=net)


def test_python_compiles_against_a_reference_as_the_command_does(tmp_path):
    text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = {}(a, b)\n"
    net, good = written(tmp_path, net_bench=text.format("OR"), good_bench=text.format("XOR"))
    assert compile_instance(net, tmp_path / "python.wcnf", reference=good)
    cfc("compile", net, "--reference", good, "-o", tmp_path / "command.wcnf")
    assert (tmp_path / "python.wcnf").read_text() == (tmp_path / "command.wcnf").read_text()
