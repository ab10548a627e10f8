"""Parities, and the gates that they make exchangeable."""

import itertools
import random

import pytest

from cfc import Options
from cfc.deadline import NEVER
from cfc.execution.circuits.simulation import levels
from cfc.passes.exchanges import Exchanges
from cfc.passes.parities import parities
from cfc.problems.circuits.problem import read_network

CELLS = {
    "four NANDs": "@n = NAND(A, B)\n@l = NAND(A, @n)\n@r = NAND(@n, B)\n@ = NAND(@l, @r)",
    "four NORs": "@n = NOR(A, B)\n@l = NOR(A, @n)\n@r = NOR(@n, B)\n@ = NOR(@l, @r)",
    "a sum of products": "@a = NOT(A)\n@b = NOT(B)\n@l = AND(A, @b)\n@r = AND(B, @a)\n@ = OR(@l, @r)",
    "one gate": "@ = XNOR(A, B)",
}
NEAR_MISS = "@n = NAND(A, B)\n@l = NAND(A, @n)\n@ = NAND(@l, B)"


def cell(text, net, a, b):
    return text.replace("(A", f"({a}").replace("(B", f"({b}").replace(" B)", f" {b})").replace("@", net)


def network_of(folder, gates, outputs):
    ports = [f"INPUT({net})" for net in "abc"] + [f"OUTPUT({net})" for net in outputs]
    (folder / "net.bench").write_text("\n".join([*ports, *gates]))
    return read_network([folder / "net.bench"], Options(), NEVER)


@pytest.mark.parametrize("name", CELLS)
def test_a_parity_is_known_however_it_is_built(tmp_path, name):
    network = network_of(tmp_path, [cell(CELLS[name], "y", "a", "b")], "y")
    assert parities(network, (), NEVER)[network.nets["y"]] == (network.nets["a"], network.nets["b"])


def test_a_gate_that_may_fail_breaks_the_parity_around_it(tmp_path):
    network = network_of(tmp_path, [cell(CELLS["four NANDs"], "y", "a", "b")], "y")
    assert network.nets["y"] not in parities(network, {network.nets["yn"]}, NEVER)


def test_any_two_of_a_stem_and_its_readers_are_alike(tmp_path):
    network = network_of(tmp_path, ["p = NOT(a)", "x = XOR(p, b)", "y = XOR(p, c)"], "xy")
    p, x, y = (node.component for node in network.nodes)
    exchanges = Exchanges(network, network.outputs, {p: [p], x: [x], y: [y]}, NEVER)
    assert list(map(set, exchanges.needless())) == [{p, x}]
    assert set(exchanges.equivalents(frozenset([x, y]))) == {frozenset([p, x]), frozenset([p, y])}


def behaviours(network, gates):
    """For each input, the outputs that flips of these gates can give."""
    nets = [node.net for node in network.nodes if node.component in gates]
    choices = itertools.product((0, 255), repeat=len(nets))
    runs = [levels(network.nodes, [0xAA, 0xCC, 0xF0], 255, dict(zip(nets, bits, strict=True))) for bits in choices]
    return [{tuple(run[net] >> row & 1 for net in network.outputs) for run in runs} for row in range(8)]


@pytest.mark.parametrize("seed", range(30))
def test_no_behaviour_is_lost_or_gained_by_an_exchange(tmp_path, seed):
    generator, nets, texts = random.Random(seed), list("abc"), []
    for index in range(9):
        texts.append(
            cell(generator.choice([*CELLS.values()] * 2 + [NEAR_MISS]), f"g{index}", *generator.sample(nets, 2))
        )
        nets.append(f"g{index}")
    network = network_of(tmp_path, texts, nets[-4:])
    inner = generator.choice(network.nodes).component
    leaders = {node.component for node in network.nodes if node.net in map(network.nets.get, nets)} | {inner}
    exchanges = Exchanges(network, network.outputs, {gate: [gate] for gate in leaders}, NEVER)
    needless = list(map(set, exchanges.needless()))
    sets = [frozenset(gates) for size in range(4) for gates in itertools.combinations(leaders, size)]
    kept = {gates for gates in sets if gates <= exchanges.regions.keys() and not any(map(gates.issuperset, needless))}
    can_do = {gates: behaviours(network, gates) for gates in sets}
    for gates in sets:
        if not any(can_do[gates - {gate}] == can_do[gates] for gate in gates):
            alike = {gates, *exchanges.equivalents(gates)}
            assert all(can_do[other] == can_do[gates] for other in alike) and alike & kept
