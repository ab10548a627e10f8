"""A netlist passes the dumps that Icarus Verilog makes of it."""

import subprocess

import pytest

from cfc import InputError
from support import diagnosed, need

GATES = """module gates(input a, b, output y);
  wire done, n;
  not #3 g0(n, a); and #4 g1(done, n, b); xor #2 g2(y, done, a);
endmodule
"""
COUNTER = """module counter(input clk, t, output y);
  reg q = 0; wire d;
  xor g0(d, t, q); buf g1(y, q);
  always @({edge}edge clk) q <= d;
endmodule
"""


def dumped(folder, design, bench, scope="0, bench"):
    need("iverilog")
    (folder / "net.v").write_text(design)
    opening = f'initial begin $dumpfile("net.vcd"); $dumpvars({scope}); #400 $finish; end'
    (folder / "bench.v").write_text(f"module bench; {bench} {opening} endmodule\n")
    subprocess.run("iverilog -o sim bench.v net.v && vvp sim", shell=True, cwd=folder, check=True, capture_output=True)
    return folder / "net.v"


@pytest.mark.parametrize("scope", ["0, bench", "1, bench", "0, bench.dut"])
@pytest.mark.parametrize("skew", [0, 1])
def test_values_settle_and_the_benchs_own_variables_are_no_nets(tmp_path, scope, skew):
    bench = f"""reg a = 0, b = 0, done = 1; wire y; gates dut(a, b, y);
    always begin #40 a = !a; #{skew} b = $random; end"""
    net = dumped(tmp_path, GATES, bench, scope)
    report = diagnosed(net)
    assert report.status == "passing" and report.tests >= 9
    net.write_text(GATES.replace("xor", "or #0 g(y, n, b); xor").replace("g2(y,", "g2(unused,"))
    assert diagnosed(net).status == "diagnosed"


@pytest.mark.parametrize("edge", ["pos", "neg"])
@pytest.mark.parametrize("first", [0, 1])
def test_a_clock_that_starts_unknown_has_its_first_edge(tmp_path, edge, first):
    bench = f"""reg clk, t = 1; wire y; counter dut(clk, t, y);
    initial begin #5 clk = {first}; forever #10 clk = !clk; end always #14 t = !t;"""
    assert diagnosed(dumped(tmp_path, COUNTER.format(edge=edge), bench), sequential=True).status == "passing"


def test_a_clock_that_cannot_be_told_must_be_named(tmp_path):
    bench = "reg tick = 0, t = 1; wire y; counter dut(tick, t, y); always #10 tick = !tick;"
    net = dumped(tmp_path, COUNTER.format(edge="pos"), bench, "1, bench")
    with pytest.raises(InputError, match=r"--clock: bench\.tick"):
        diagnosed(net, sequential=True)
    assert diagnosed(net, sequential=True, clock="tick").status == "passing"


def test_one_of_two_instances_must_be_named(tmp_path):
    bench = "reg p = 0, q = 1; wire r, s; gates first(p, q, r), second(q, p, s); always #40 p = !p;"
    net = dumped(tmp_path, GATES, bench)
    with pytest.raises(InputError, match=r"bench\.first, bench\.second.*--scope"):
        diagnosed(net)
    assert diagnosed(net, scope="second").status == "passing"


@pytest.mark.parametrize("table", ["a;b;y\n1,0;0,00;1,0\n", 'a,b,y\n"1,0","0,0","1,00"\n', "a\tb\ty\n1,0\t0\t1.00\n"])
def test_a_table_may_have_decimal_commas(tmp_path, table):
    (tmp_path / "net.v").write_text(GATES)
    (tmp_path / "net.csv").write_text(table)
    assert diagnosed(tmp_path / "net.v").status == "passing"
