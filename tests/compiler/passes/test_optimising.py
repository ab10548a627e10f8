"""The passes keep the optimal cost and the optimal diagnoses of the plain encoding."""

import itertools
import random

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from cfc import Options, compile_instance, decode, tuning
from cfc.instance.format import read_instance
from cfc.passes.propagation import propagated
from mutation import CORRECT, mutants
from support import THREE_FAULTS, THREE_FAULTS_TESTS, RandomCircuit, cfc, evaluate, example, write_program


def optima(system, path, **keywords):
    """The optimal cost, and the sets of entries that have it."""
    compile_instance(system, path, **keywords)
    entries, found, best = read_instance(path).entries, [], None
    with RC2(WCNF(from_file=str(path))) as solver:
        while (model := solver.compute()) is not None and best in (None, solver.cost):
            best = solver.cost
            found.append([entry for entry in entries if -entry.variable in model])
            if not best:
                break
            solver.add_clause([entry.variable for entry in found[-1]])
    return best, found


def suspects(result):
    return result[0], {frozenset(entry.suspect for entry in entries) for entries in result[1]}


@pytest.mark.parametrize("seed", range(16))
def test_programs(tmp_path, monkeypatch, seed):
    generator = random.Random(seed)
    source, inputs = CORRECT["text"] if seed % 2 else (THREE_FAULTS.replace("c > a ||", "c < a &&"), ["1 2 3", "3 2 1"])
    tests = [(stdin, evaluate(source, stdin.encode()).output.decode()) for stdin in inputs]
    for _ in range(1 + seed % 3):
        source = generator.choice(mutants(source))[0]
    if seed % 4 == 0:
        source, tests = source.replace('"%d", a', '"=%d", a'), THREE_FAULTS_TESTS
    program, options = write_program(tmp_path, source, tests), Options(unwind=4, max_steps=2000)
    plain = suspects(optima(program, tmp_path / "plain.wcnf", options=options, optimise=False))
    for work in (tuning.WORK_FOR_ONE_RUN, 0):
        monkeypatch.setattr(tuning, "WORK_FOR_ONE_RUN", work)
        assert suspects(optima(program, tmp_path / "small.wcnf", options=options)) == plain, source


@pytest.mark.parametrize("seed", range(12))
def test_circuits(tmp_path, seed):
    circuit = RandomCircuit(random.Random(seed), tmp_path)
    cost, plain = optima(circuit.path, tmp_path / "plain.wcnf", optimise=False)
    smallest, small = optima(circuit.path, tmp_path / "small.wcnf")
    regions = [[[entry.suspect.name, *entry.stands_for] for entry in entries] for entries in small]
    expanded = {frozenset(gates) for region in regions for gates in itertools.product(*region)}
    assert smallest == cost
    assert set(filter(circuit.explains, expanded)) == {frozenset(e.suspect.name for e in each) for each in plain}


def test_propagation_keeps_what_the_kept_variables_may_be():
    def projections(clauses):
        models = (set(model) for model in itertools.product(*((n, -n) for n in range(1, 7))))
        return {(1 in model, 2 in model) for model in models if all(model & set(clause) for clause in clauses)}

    generator = random.Random(0)
    for _ in range(400):
        literals = [sign * n for n in range(1, 7) for sign in (1, -1)]
        clauses = [tuple(generator.choices(literals, k=generator.randint(1, 3))) for _ in range(7)]
        smaller = propagated(clauses, {1, 2})
        assert projections(clauses) == (set() if smaller is None else projections(smaller)), clauses


def test_decode_ranks_and_keeps_a_fix_only_if_asked(tmp_path):
    for flags in ([], ["--fixes"]):
        cfc("compile", example("grade"), "-o", tmp_path / "grade.wcnf", *flags)
        cfc("solve", tmp_path / "grade.wcnf", "-o", tmp_path / "model.txt")
        report = decode(tmp_path / "model.txt")
        assert report.suspects[0].line == 12 and len(report.suspects) > 1 and "is false" in report.why
        assert (">= 60" in (tmp_path / "grade.wcnf").read_text()) == bool(report.fixes) == bool(flags)


def test_stats_say_what_the_passes_removed(tmp_path):
    assert "hardening: 9 of 12" in cfc("compile", example("grade"), "-o", tmp_path / "g.wcnf", "--stats").stderr


@pytest.mark.parametrize("source", [THREE_FAULTS, THREE_FAULTS.replace('"%d", a', '"=%d", a')])
def test_cases_that_a_time_limit_leaves_out_are_owned_up_to(tmp_path, monkeypatch, source):
    program, instance = write_program(tmp_path, source, THREE_FAULTS_TESTS), tmp_path / "p.wcnf"
    best, _ = optima(program, instance, optimise=False)
    monkeypatch.setattr(tuning, "WORK_FOR_ONE_RUN", 0)
    for share in (0.5, 0):
        monkeypatch.setattr(tuning, "SHARE_FOR_CASES", share)
        compile_instance(program, instance, timeout=1000)
        cfc("solve", instance, "-o", tmp_path / "model.txt")
        report = decode(tmp_path / "model.txt")
        assert report.status == "diagnosed" and report.cost >= best
        assert report.cost == best or not report.optimal
        assert any("the time limit left out" in note for note in report.notes) == (not share)
        assert report.optimal or not share


def test_ranking_leaves_time_for_the_instance(tmp_path, monkeypatch):
    best, _ = optima(example("grade"), tmp_path / "g.wcnf")
    monkeypatch.setattr(tuning, "SHARE_FOR_EVIDENCE", 0)
    assert optima(example("grade"), tmp_path / "g.wcnf", timeout=1000)[0] == best
    assert any("cut the work short" in note for note in read_instance(tmp_path / "g.wcnf").report.notes)
