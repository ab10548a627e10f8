"""The search that takes over on hard circuits, made to run on easy ones."""

import itertools
import random

import pytest

from cfc import Options
from cfc.backends.clauses.logic.formula import Formula
from cfc.deadline import NEVER, Deadline
from cfc.execution.circuits.simulation import observabilities
from cfc.execution.circuits.sticking import stuck_gates
from cfc.ir.components import Site
from cfc.problems.loading import load
from cfc.runners import tuning
from cfc.runners.algorithms.search import Search
from cfc.runners.circuits.checker import CircuitChecker
from cfc.runners.circuits.clustering import cluster_gates
from cfc.runners.circuits.descent import Descent
from cfc.runners.settings import Settings
from cfc.runners.solvers.counting import CountingOptimiser
from cfc.runners.solvers.sat import SatSolver
from cfc.runners.solvers.totalizer import Totalizer
from support import RandomCircuit, diagnosed, gate_sets

EAGER_DESCENT = {
    "CONFLICTS_FOR_CORES": 0,
    "VECTORS_TO_COUNT_ON": 1,
    "WORK_BEFORE_A_DESCENT": 0,
    "PATIENCE_OF_A_DESCENT": 1000,
    "WORK_PER_SUSPECT_IN_A_STEP": 1e-7,
    "FAILURES_BEFORE_A_CHECK": 1,
}


@pytest.mark.parametrize("seed", range(5))
def test_a_totalizer_counts_on_any_tree_and_as_it_grows(seed):
    generator, formula = random.Random(seed), Formula(10**6)
    leaves, roots, merges = formula.fresh_bits(25), list(range(25)), []
    while len(roots) > 1:
        generator.shuffle(roots)
        merges.append((roots.pop(), roots.pop()))
        roots.append(len(leaves) + len(merges) - 1)
    counter = Totalizer(formula, leaves, merges)
    with SatSolver(formula) as solver:
        for count in range(1, 26):
            chosen = generator.sample(leaves, count)
            assert solver.solve([*chosen, -counter.at_least(count + 1)])
            assert not solver.solve([*chosen, -counter.at_least(count)])
            only_those = counter.none_but(set(map(leaves.index, chosen)))
            assert {leaf for leaf in leaves if solver.solve([*only_those, leaf])} == set(chosen)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("more_parities", [0, 20])
def test_counting_against_brute_force(tmp_path, monkeypatch, seed, more_parities):
    monkeypatch.setattr(tuning, "CONFLICTS_FOR_CORES", 0)
    monkeypatch.setattr(tuning, "VECTORS_TO_COUNT_ON", 2)
    circuit = RandomCircuit(random.Random(seed), tmp_path, 11, 4, seed % 2, more_parities)
    report = diagnosed(circuit.path)
    assert gate_sets(report) == circuit.minimal_diagnoses(only_smallest=True)
    assert report.complete or report.status == "passing"


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("limit", [1, 1000])
def test_counting_beside_a_descent_against_brute_force(tmp_path, monkeypatch, seed, limit):
    for name, value in EAGER_DESCENT.items():
        monkeypatch.setattr(tuning, name, value)
    circuit = RandomCircuit(random.Random(seed), tmp_path, gates=11, faults=4, unknowns=seed % 2)
    found, smallest = gate_sets(diagnosed(circuit.path, limit=limit)), circuit.minimal_diagnoses(only_smallest=True)
    assert found <= smallest and len(found) == min(limit, len(smallest))


def test_a_descent_alone_finds_the_one_gate_behind_each_group_of_wrong_outputs(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "WORK_BEFORE_A_DESCENT", 0)
    monkeypatch.setattr(tuning, "WORK_FOR_A_GUESS", 0)
    outputs = [f"{name}{group}" for group in range(6) for name in "xyz"]
    gates = [f"p{group} = NOT(a)" for group in range(6)] + [f"{net} = NOT(p{net[1]})" for net in outputs]
    (tmp_path / "net.bench").write_text("\n".join(["INPUT(a)", *(f"OUTPUT({net})" for net in outputs), *gates]))
    (tmp_path / "net.csv").write_text(f"a,{','.join(outputs)}\n0{',1' * len(outputs)}")
    deadline = Deadline()
    problem = load(tmp_path / "net.bench", None, None, Options(), deadline)
    search, regions = Search(problem, CircuitChecker(problem, deadline), Settings(), deadline), problem.leaders()
    merges = cluster_gates(problem.network, regions, problem.failing_vectors, deadline)
    encoding = search.encoding(regions, [0])
    faults = [-encoding.health.literal(Site(leader)) for leader in regions]
    with CountingOptimiser(Totalizer(encoding.formula, faults, merges), 0) as optimiser:
        descent = Descent(search, problem, encoding, optimiser, regions)
        deadline.spend(0.02)
        descent.take_turn()
    assert max(search.found.values()) == len(outputs)
    assert {suspect.name for suspect in problem.describe(search.proven()[0])} == {f"p{group}" for group in range(6)}


@pytest.mark.parametrize("seed", range(10))
def test_sticking_finds_the_faults_of_separate_adders(tmp_path, seed):
    generator, lines, rows = random.Random(seed), [], [{} for _ in range(8)]
    stuck = {index: generator.getrandbits(1) for index in generator.sample(range(6), 3)}
    for n in range(6):
        lines += [f"INPUT({net}{n})" for net in "abc"] + [f"OUTPUT(s{n})\nOUTPUT(k{n})"]
        lines += [f"p{n} = XOR(a{n}, b{n})\ns{n} = XOR(p{n}, c{n})\nk{n} = AND(p{n}, c{n})"]
        for row, (a, b, c) in zip(rows, generator.sample(list(itertools.product((0, 1), repeat=3)), 8), strict=True):
            p = stuck.get(n, a ^ b)
            row |= {f"a{n}": a, f"b{n}": b, f"c{n}": c, f"s{n}": p ^ c, f"k{n}": p & c}
    (tmp_path / "net.bench").write_text("\n".join(lines))
    (tmp_path / "net.csv").write_text("\n".join(",".join(map(str, row)) for row in (rows[0], *map(dict.values, rows))))
    problem = load(tmp_path / "net.bench", None, None, Options(), NEVER)
    guessed = stuck_gates(problem.network, problem.vectors, problem.suspects, Deadline())
    assert sorted(problem.components[gate].name for gate in guessed) == [f"p{n}" for n in sorted(stuck)]


def test_counting_says_when_nothing_explains(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "CONFLICTS_FOR_CORES", 0)
    (tmp_path / "net.bench").write_text("INPUT(a)\nOUTPUT(x)\nOUTPUT(y)\nx = NOT(a)\ny = NOT(a)")
    (tmp_path / "net.csv").write_text("a,x,y\n0,0,0")
    assert diagnosed(tmp_path / "net.bench", trust="x").status == "unexplained"


def test_gates_that_show_at_one_output_are_merged_before_others(tmp_path):
    halves = (f"p{n} = NOT(a)\nx{n} = XOR(p{n}, a)\ny{n} = XOR(p{n}, x{n})\nOUTPUT(x{n})\nOUTPUT(y{n})\n" for n in "12")
    (tmp_path / "net.bench").write_text("INPUT(a)\n" + "".join(halves))
    (tmp_path / "net.csv").write_text("a,x1,y1,x2,y2\n0,0,0,0,0")
    problem = load(tmp_path / "net.bench", None, None, Options(), NEVER)
    regions = problem.leaders()
    clusters = [{problem.components[leader].name} for leader in regions]
    for a, b in cluster_gates(problem.network, regions, problem.failing_vectors, NEVER):
        clusters.append(clusters[a] | clusters[b])
    assert {"p1", "x1", "y1"} in clusters and {"p2", "x2", "y2"} in clusters and len(clusters[-1]) == 6


def test_a_flip_is_observable_unless_another_operand_decides(tmp_path):
    (tmp_path / "net.bench").write_text("INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\np = NOT(a)\ny = OR(p, b, c)")
    rows = "".join(f"{a},{b},{c},0\n" for a, b, c in itertools.product("01", repeat=3))
    (tmp_path / "net.csv").write_text("a,b,c,y\n" + rows)
    problem = load(tmp_path / "net.bench", None, None, Options(), NEVER)
    network = problem.network
    assert observabilities(network, problem.vectors, [network.nets["p"]], NEVER) == [1 << 0b000 | 1 << 0b100]


@pytest.mark.parametrize("bits", [1, 1000])
@pytest.mark.parametrize("rows", [1, 2])
def test_a_flip_whose_paths_cancel_is_not_observable(tmp_path, monkeypatch, bits, rows):
    monkeypatch.setattr("cfc.tuning.BITS_IN_A_SIMULATION", bits)
    (tmp_path / "net.bench").write_text("INPUT(a)\nOUTPUT(y)\np = NOT(a)\nq = NOT(p)\ny = XOR(p, q)")
    (tmp_path / "net.csv").write_text("a,y\n" + "".join(f"{a},0\n" for a in range(rows)))
    problem = load(tmp_path / "net.bench", None, None, Options(), NEVER)
    nets = [problem.network.nets[name] for name in "pq"]
    assert observabilities(problem.network, problem.vectors, nets, NEVER) == [0, 2**rows - 1]


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("lanes", [0, 1000])
def test_a_candidate_is_checked_alike_by_simulation_and_by_a_solver(tmp_path, monkeypatch, seed, lanes):
    monkeypatch.setattr("cfc.tuning.LANES_FOR_ALL_CHOICES", lanes)
    generator = random.Random(seed)
    circuit = RandomCircuit(generator, tmp_path, faults=4)
    problem = load(circuit.path, None, None, Options(), NEVER)
    checker = CircuitChecker(problem, NEVER)
    for size in (0, 1, 2, 3, 4, 5) * 3:
        candidate = frozenset(map(Site, generator.sample(sorted(problem.suspects), size)))
        names = {suspect.name for suspect in problem.describe(candidate)}
        assert circuit.explains(names) != bool(checker.refute(candidate, NEVER))


@pytest.mark.parametrize("seed", range(15))
def test_a_refuted_candidate_is_completed_to_a_diagnosis(tmp_path, seed):
    generator = random.Random(seed)
    circuit = RandomCircuit(generator, tmp_path, faults=4, unknowns=seed % 2)
    problem = load(circuit.path, None, None, Options(), NEVER)
    candidate = frozenset([Site(generator.choice(sorted(problem.suspects)))])
    completed = CircuitChecker(problem, NEVER).completed(candidate, NEVER)
    assert candidate <= completed and circuit.explains({suspect.name for suspect in problem.describe(completed)})
