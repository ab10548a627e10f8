"""References and fixes, held against ABC."""

import itertools
import random
import subprocess

import pytest

from cfc.deadline import NEVER
from cfc.execution.circuits.faults import local_faults, with_faults
from cfc.execution.circuits.simulation import levels
from cfc.options import Options
from cfc.problems.circuits.problem import read_network
from cfc.runners.circuits.distinguishing import Distinguisher
from support import RandomCircuit, diagnosed, gate_sets, need


def are_equivalent(a, b):
    need("berkeley-abc")
    said = subprocess.run(["berkeley-abc", "-c", f"cec {a} {b}"], capture_output=True, text=True).stdout
    assert "Networks are" in said, said
    return "Networks are equivalent" in said


def with_flip_flops(circuit, stored):
    text = circuit.text().replace("INPUT(c)", f"c = DFF({stored[0]})").replace("INPUT(d)", f"d = DFF({stored[1]})")
    return text + "\n"


@pytest.mark.parametrize("seed", range(30))
def test_verdicts_and_fixes_agree_with_abc(tmp_path, seed):
    generator = random.Random(seed)
    circuit, good = RandomCircuit(generator, tmp_path, gates=14), tmp_path / "good.bench"
    circuit.gates = {net: (kind, ins[: 2 if "X" in kind else 9]) for net, (kind, ins) in circuit.gates.items()}
    good.write_text(with_flip_flops(circuit, ["g9", "g10"]).replace("g10", "renamed"))
    for net in generator.sample(list(circuit.gates), seed % 3):
        operands = circuit.gates[net][1]
        circuit.gates[net] = generator.choice(["AND", "NOR"] if operands[1:] else ["NOT", "BUF"]), operands
    circuit.path.write_text(with_flip_flops(circuit, ["g10", "g9"] if seed % 5 == 0 else ["g9", "g10"]))
    circuit.path.with_suffix(".csv").unlink()
    report = diagnosed(circuit.path, reference=good, fixes=True)
    assert (report.status == "passing") == are_equivalent(circuit.path, good)
    assert report.status == "passing" or report.fixes or seed % 3 == 2 or seed % 5 == 0
    for fix in report.fixes or ():
        subprocess.run(["patch", "-s", circuit.path], input=fix.diff.encode(), check=True)
        assert are_equivalent(circuit.path, good)


def test_passing_vectors_pick_the_gate_and_equal_faults_are_grouped(tmp_path):
    (tmp_path / "net.bench").write_text(
        "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nm = OR(a, b)\nn = NOT(m)\ny = AND(n, c)\n"
    )
    rows = [(a, b, c) for a in (0, 1) for b in (0, 1) for c in (0, 1)]
    for wanted, first, is_grouped in ((lambda a, b: a == b, "m", False), (lambda a, b: a or b, "n", True)):
        (tmp_path / "net.csv").write_text(
            "a,b,c,y\n" + "".join(f"{a},{b},{c},{wanted(a, b) & c}\n" for a, b, c in rows)
        )
        report = diagnosed(tmp_path / "net.bench", fixes=True)
        assert report.suspects[0].name == first and len(gate_sets(report)) == 3
        assert any("no vector tells the likeliest faults of n, m" in note for note in report.notes) == is_grouped


def test_an_input_is_blamed_only_if_asked(tmp_path):
    (tmp_path / "net.bench").write_text("INPUT(a)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nz = BUF(a)\n")
    (tmp_path / "net.csv").write_text("a,y,z\n1,1,0\n")
    assert gate_sets(diagnosed(tmp_path / "net.bench")) == {frozenset("yz")}
    assert gate_sets(diagnosed(tmp_path / "net.bench", faulty_inputs=True)) == {frozenset("a")}


def test_a_sequential_reference_is_compared_to_the_stated_depth(tmp_path):
    delay = "INPUT(a)\nOUTPUT(y)\np = DFF(a)\nq = DFF(p)\ny = {}(q, a)\n"
    (tmp_path / "good.bench").write_text(delay.format("XOR"))
    (tmp_path / "net.bench").write_text(delay.format("OR"))
    shallow, deep = (
        diagnosed(tmp_path / "net.bench", reference=tmp_path / "good.bench", sequential=True, unwind=depth, fixes=True)
        for depth in (2, 3)
    )
    assert shallow.status == "passing" and any("2 clock cycles" in note for note in shallow.notes)
    assert "+y = XOR(q, a)" in deep.fixes[0].diff


@pytest.mark.parametrize("seed", range(12))
def test_faults_are_alike_only_if_no_vector_tells_them_apart(tmp_path, seed, monkeypatch):
    monkeypatch.setattr("cfc.runners.tuning.GATES_NEAR_A_FAULT", seed % 4)
    generator = random.Random(seed)
    network = read_network([RandomCircuit(generator, tmp_path, gates=10).path], Options(), NEVER)
    rows = list(itertools.product((0, 1), repeat=len(network.inputs)))

    def outputs(fault, row):
        values = levels(with_faults(network.nodes, [fault]), row, 1)
        return [values[net] for net in network.outputs]

    faults = [fault for node in network.nodes for fault in local_faults([node])]
    for chosen in generator.sample(faults, 4):
        distinguisher = Distinguisher(network, network.nodes, chosen, 100_000, NEVER)
        for rival in faults:
            example = distinguisher.example(rival)
            tried = rows if example is None else [example]
            assert any(outputs(chosen, row) != outputs(rival, row) for row in tried) == (example is not None)
