"""Making test instances: random stuck-at faults in a netlist, and vectors on which they show."""

import csv
import io
import random
from pathlib import Path
from typing import NamedTuple

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.circuits.faults import local_faults, with_faults
from cfc.execution.circuits.simulation import simulate
from cfc.options import Options
from cfc.problems.circuits.problem import read_network
from cfc.runners import tuning


class Injection(NamedTuple):
    """`table` is CSV of what the faulty `netlist` does, so the correct netlist fails every row of it."""

    faults: dict[str, int]
    table: str
    netlist: str


def inject_faults(path: Path, count: int, vectors: int, seed: str, deadline: Deadline) -> Injection:
    if path.suffix.lower() != ".bench":
        raise InputError(f"inject takes a .bench file, not {path}")
    network, generator = read_network([path], Options(), deadline), random.Random(seed)
    if count > len(network.components):
        raise InputError(f"{path} has only {len(network.components)} gates")
    nodes = {node.component: node for node in network.nodes}
    width = max(tuning.VECTORS_PER_TRY, 8 * vectors)
    for _ in range(tuning.INJECTION_TRIES):
        deadline.check()
        stuck = {
            gate: generator.getrandbits(1) for gate in sorted(generator.sample(range(len(network.components)), count))
        }
        patterns = (generator.getrandbits(width) for _ in network.inputs)
        inputs = {net: (bits, ~bits & (1 << width) - 1) for net, bits in zip(network.inputs, patterns, strict=True)}
        faults = [list(local_faults([nodes[gate]]))[value] for gate, value in stuck.items()]
        good = simulate(network, inputs, width)
        bad = simulate(network, inputs, width, with_faults(network.nodes, faults))
        differing = 0
        for net in network.outputs:
            differing |= good[net][0] ^ bad[net][0]
        if differing.bit_count() >= vectors:
            break
    else:
        raise InputError(f"no choice of {count} fault(s) showed on {vectors} random vectors")

    names = list(dict.fromkeys((*network.input_names, *network.output_names)))
    rows = [
        [bad[network.nets[name]][0] >> bit & 1 for name in names]
        for bit in [b for b in range(width) if differing >> b & 1][:vectors]
    ]
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows([names, *rows])
    gates = {network.components[gate]: "vdd" if value else "gnd" for gate, value in stuck.items()}
    source = network.components[0].span.source
    text = source.edited((gate.span, f"{gate.name} = {level}") for gate, level in gates.items()).text
    return Injection({network.components[gate].name: value for gate, value in stuck.items()}, table.getvalue(), text)
