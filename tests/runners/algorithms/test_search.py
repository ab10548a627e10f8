import itertools
import random

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from cfc import InputError, Options, compile_instance
from support import (
    EXAMPLES,
    THREE_FAULTS,
    THREE_FAULTS_TESTS,
    RandomCircuit,
    diagnosed,
    example,
    gate_sets,
    in_main,
    lines,
    places,
    write_program,
)


@pytest.mark.parametrize("seed", range(40))
def test_circuits_against_brute_force(tmp_path, seed):
    circuit = RandomCircuit(random.Random(seed), tmp_path, faults=1 + seed % 3, unknowns=seed % 2)
    smallest = circuit.minimal_diagnoses(only_smallest=True)
    for algorithm in ("unified", "hsd", "hsd-cm", "sniper"):
        report = diagnosed(circuit.path, algorithm=algorithm)
        assert gate_sets(report) == smallest
        assert (report.optimal and report.complete) if smallest else report.status == "passing"
    assert all(map(circuit.explains, gate_sets(diagnosed(circuit.path, algorithm="bugassist"))))
    assert gate_sets(diagnosed(circuit.path, all=True)) == circuit.minimal_diagnoses(only_smallest=False)


@pytest.mark.parametrize("seed", range(15))
def test_hardening_dominated_gates_keeps_the_optimum(tmp_path, seed):
    generator = random.Random(seed)
    circuit = RandomCircuit(generator, tmp_path, gates=12, unknowns=True)
    trusted = ",".join(generator.sample(list(circuit.gates), 3))
    compile_instance(circuit.path, tmp_path / "i.wcnf", options=Options(trust=trusted))
    report = diagnosed(circuit.path, trust=trusted, algorithm="hsd")
    with RC2(WCNF(from_file=str(tmp_path / "i.wcnf"))) as solver:
        assert (None if solver.compute() is None else solver.cost) == (0 if report.status == "passing" else report.cost)


@pytest.mark.parametrize("model", ["free", "skip"])
@pytest.mark.parametrize("weights", ["tuned", "flat"])
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_lazy_search_agrees_with_the_whole_instance_and_with_hitting_sets(tmp_path, path, weights, model):
    lazy = diagnosed(path, weights=weights, fault_model=model)
    compile_instance(path, tmp_path / "i.wcnf", options=Options(weights=weights, fault_model=model))
    with RC2(WCNF(from_file=str(tmp_path / "i.wcnf"))) as solver:
        assert solver.compute() and solver.cost == (lazy.cost or 0)
    assert places(diagnosed(path, weights=weights, fault_model=model, algorithm="hsd-cm")) == places(lazy)


@pytest.mark.parametrize("options", [{}, {"fault_model": "skip", "weights": "hierarchical"}])
@pytest.mark.parametrize("algorithm", ["unified", "hsd", "hsd-cm", "sniper"])
def test_three_faults_are_found_together(tmp_path, algorithm, options):
    report = diagnosed(write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS), algorithm=algorithm, **options)
    assert lines(report) == [[5, 7, 9]] and report.counts["correction_sets"]


def test_diagnoses_at_the_very_start_of_a_stage_are_all_listed(tmp_path):
    program = write_program(tmp_path, in_main('int n;\nif (n)\nputs("yes");\nelse puts("no");'), [("", "maybe")])
    assert lines(diagnosed(program)) == lines(diagnosed(program, algorithm="hsd")) == [[3, 4], [3, 5]]


def test_bugassist_can_return_a_costlier_diagnosis(tmp_path):
    program = write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS)
    voted = diagnosed(program, algorithm="bugassist")
    assert voted.cost > diagnosed(program).cost and not voted.optimal


def test_sniper_reports_its_cap(tmp_path):
    report = diagnosed(
        write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS), algorithm="sniper", max_combinations=4
    )
    assert not report.optimal and "--max-combinations" in report.notes[-1]


def test_all_goes_on_cheapest_first_and_limit_stops_it():
    report = diagnosed(example("grade"), all=True)
    costs = [diagnosis.cost for diagnosis in report.diagnoses]
    assert costs == sorted(costs) and len(set(costs)) > 2
    assert not any(a < b for a, b in itertools.permutations(places(report), 2))
    limited = diagnosed(example("grade"), all=True, limit=2)
    assert [diagnosis.cost for diagnosis in limited.diagnoses] == costs[:2] and limited.optimal and not limited.complete


def test_only_and_trust():
    assert lines(diagnosed(example("factorial"), trust="factorial")) == [[13]]
    assert lines(diagnosed(example("grade"), only="5-6,14")) == [[6]]
    assert diagnosed(example("grade"), only="9").status == "unexplained"
    assert gate_sets(diagnosed(example("adder"), trust="cout")) == {frozenset(["both", "passed"])}
    with pytest.raises(InputError, match="names no function"):
        diagnosed(example("grade"), only="mian")


def test_bounds_are_widened_before_giving_up_unless_they_were_given(tmp_path):
    program = write_program(tmp_path, in_main('int n = 0;\nwhile (n < 2)\nn++;\nprintf("%d", n);'), [("", "9")])
    report = diagnosed(program, only="3")
    assert lines(report) == [[3]] and report.unbounded
    assert diagnosed(program, only="3", unwind=8).cost == 1000
    assert diagnosed(program, only="3", unwind=9).cost == 10


@pytest.mark.parametrize(
    ("before", "body", "expected", "kind", "text"),
    [
        ("", 'int sum; sum += 2; printf("%d", sum);', "2", "declaration", "sum"),
        ("", "", "hello", "exit", "return 0;"),
        ("", "for (int i = 0; i < 2; i++) { putchar(i + 48); break; }", "01", "jump", "break;"),
        ("", "int i = 0; while (i < 2) putchar(97);", "aa", "condition", "i < 2"),
        ("", 'int a[2]; a[2] = 5; printf("%d", a[2]);', "5", "size", "a[2]"),
        ("", 'char *s = malloc(2); strcpy(s, "ab"); puts(s);', "ab\n", "size", "malloc(2)"),
        ("int base = 3; ", 'printf("%d", base);', "4", "initialiser", "base = 3"),
        ("#define N 3\n", 'printf("%d", N); printf("%d", N + 1);', "45", "constant", "3"),
        ("int f(int n) { n++; } ", 'printf("%d", f(1));', "2", "return", "}"),
        ("void f(int n) { putchar(n); } ", "f(97);", "b", "call", "f(97)"),
        ("", 'int a[2] = {0}; a[0] = 7; printf("%d%d", a[0], a[1]);', "07", "assignment", "a[0] = 7"),
    ],
)
def test_each_kind_of_component(tmp_path, before, body, expected, kind, text):
    report = diagnosed(write_program(tmp_path, in_main(body, before), [("", expected)]))
    assert [(kind, text)] in [[(c.kind, c.text) for c in diagnosis.components] for diagnosis in report.diagnoses]


def test_a_faulty_constant_has_one_value_in_all_tests(tmp_path):
    source = "#define N 3\n" + in_main('printf("%d", N + getchar());')
    assert diagnosed(write_program(tmp_path, source, [("0", "49"), ("1", "50")]), only="N").status == "diagnosed"
    for algorithm in ("unified", "hsd", "sniper"):
        assert (
            diagnosed(write_program(tmp_path, source, [("0", "49"), ("1", "55")]), only="N", algorithm=algorithm).status
            == "unexplained"
        )


def test_an_approximated_function_is_noted(tmp_path):
    report = diagnosed(write_program(tmp_path, in_main('double x = 1;\nprintf("%.1f", sin(x));'), [("", "0.0")]))
    assert lines(report) == [[2]] and "sin" in report.notes[-1]


@pytest.mark.parametrize("seed", range(10))
def test_a_reference_netlist_needs_no_vectors(tmp_path, seed):
    generator = random.Random(seed)
    circuit = RandomCircuit(generator, tmp_path)
    (tmp_path / "net.csv").unlink()
    golden = circuit.path.rename(tmp_path / "golden.bench")
    circuit.path.write_text(circuit.text())
    assert "equivalent" in diagnosed(circuit.path, reference=golden).notes[-1]
    shown = circuit.inputs + list(circuit.gates)[-3:]
    rows = (
        circuit.simulate(dict(zip(circuit.inputs, bits, strict=True)), {})
        for bits in itertools.product((0, 1), repeat=4)
    )
    circuit.vectors = [{net: row[net] for net in shown} for row in rows]
    for gate in generator.sample(list(circuit.gates), 2):
        circuit.gates[gate] = "NOR", circuit.gates[gate][1]
    circuit.path.write_text(circuit.text())
    assert gate_sets(diagnosed(circuit.path, reference=golden)) == circuit.minimal_diagnoses(only_smallest=True)
