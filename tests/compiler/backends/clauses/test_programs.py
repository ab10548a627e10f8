"""The clauses of whole programs, against the evaluator."""

import random
import sys
from itertools import combinations

import pytest

from cfc import Options, compile_instance, tuning
from cfc.backends.clauses.logic.formula import Formula
from cfc.backends.clauses.state import Guard
from cfc.backends.clauses.witnesses import choices_in
from cfc.deadline import NEVER
from cfc.execution.programs.runs import Behaviour
from cfc.ir.components import Kind, Site
from cfc.observations.programs.comparisons.literal import Literal, normalise
from cfc.problems.loading import load
from cfc.runners.solvers.sat import SatSolver
from mutation import CORRECT, mutants
from support import THREE_FAULTS, THREE_FAULTS_TESTS, diagnosed, evaluate, in_main, lines, write_program


@pytest.fixture(params=["compared", "routed"])
def cursors(request, monkeypatch):
    """Short tests can be encoded as long ones are."""
    if request.param == "routed":
        monkeypatch.setattr(tuning, "WIDE_CURSOR", 1)
        monkeypatch.setattr(tuning, "WIDE_ACCESSES", 2)


@pytest.mark.parametrize("name", CORRECT)
def test_the_mutated_component_is_always_a_diagnosis(tmp_path, name, cursors):
    source, inputs = CORRECT[name]
    tests, checked = [(stdin, evaluate(source, stdin.encode()).output.decode()) for stdin in inputs], 0
    for mutant, position in mutants(source):
        problem = load(write_program(tmp_path, mutant, tests), None, None, Options(max_steps=2000, unwind=3), NEVER)
        around = [c for c in problem.components if c.span.start <= position < c.span.end and c.kind is not Kind.EXIT]
        component = min(around, key=lambda c: c.span.end - c.span.start)
        # With everything relaxed, so that the general clauses are tested and not just the folded ones.
        encoding = problem.encoding(problem.suspects, NEVER)
        for observation in range(len(problem.failing)):
            encoding.add(observation)
        with SatSolver(encoding.formula) as solver:
            healthy = [literal for site, literal in encoding.health.literals.items() if site != Site(component.id)]
            assert solver.solve(healthy), mutant
            assert not problem.failing or not solver.solve(list(encoding.health.literals.values())), mutant
        checked += bool(problem.failing)
    assert checked >= 5


@pytest.mark.parametrize("name", CORRECT)
def test_every_model_is_a_run_that_passes(tmp_path, name, cursors):
    source, inputs = CORRECT[name]
    generator = random.Random(name)
    tests, replayed = [(stdin, evaluate(source, stdin.encode()).output.decode()) for stdin in inputs], 0
    for mutant, _ in generator.sample(mutants(source), 4):
        problem = load(write_program(tmp_path, mutant, tests), None, None, Options(max_steps=2000, unwind=3), NEVER)
        if not problem.failing:
            continue
        encoding = problem.encoding(problem.suspects, NEVER)
        encoding.add(0)
        sites = encoding.health.literals
        with SatSolver(encoding.formula) as solver:
            for _ in range(15):
                faulty = generator.sample(sorted(sites), 3)
                if solver.solve([-literal if site in faulty else literal for site, literal in sites.items()]):
                    choices = choices_in(solver.model(), encoding.choices[0])
                    behaviour = Behaviour({site.component for site in faulty}, choices)
                    run = problem.evaluator.run(problem.failing_runs[0].test, behaviour)
                    assert run.passed, (mutant, faulty, run.events)
                    replayed += 1
    assert replayed


@pytest.mark.parametrize("mode", ["exact", "trim", "tokens"])
def test_the_automaton_agrees_with_normalising(mode):
    generator = random.Random(mode)
    for _ in range(4000):
        expected, actual = (bytes(generator.choices(b"a \n\n\t", k=generator.randrange(5))) for _ in range(2))
        automaton = Literal(expected, mode)
        assert (automaton.walk(0, actual) == automaton.end) == (normalise(actual, mode) == normalise(expected, mode))


@pytest.mark.parametrize(
    ("mode", "expected", "blamed"),
    [("exact", "5  7\n", 4), ("trim", "\n5 7", 3), ("trim", "5  7", 4), ("tokens", "5\n7", 3)],
)
def test_the_comparison_is_in_the_formula(tmp_path, mode, expected, blamed):
    program = write_program(tmp_path, in_main('\nint x = 4;\nprintf("%d 7 \\n", x);'), [("", expected)])
    assert lines(diagnosed(program, compare=mode)) == [[blamed]]


@pytest.mark.parametrize(
    ("declaration", "format", "printable", "unprintable"),
    [
        ("int x = 1", "%03d", "-07", "7"),
        ("int x = 1", "%#x|", "0xff|", "0xFF|"),
        ("long x = 1", "%5ld", "   42", "42"),
        ("char x = 65", "%d", "-128", "128"),
        ("float x = 1", "%.2f", "-0.00", "16777217.00"),
        ("double x = 1", "%g", "1e+20", "1.0"),
        ("double x = 1", "%f", "inf", "0.5"),
    ],
)
def test_a_value_is_blamed_only_for_text_that_it_can_print(tmp_path, declaration, format, printable, unprintable):
    for expected, blamed in ((printable, 2), (unprintable, 3)):
        program = write_program(tmp_path, in_main(f'{declaration};\nprintf("{format}", x);'), [("", expected)])
        assert lines(diagnosed(program)) == [[blamed]]


@pytest.mark.parametrize("element", ["a[i]", "i[a]", "*(a + i)", "*(i + a)", "*(1 + i + a - 1)", "(i + a)[0]"])
def test_a_faulty_assignment_may_write_another_element_however_that_is_spelt(tmp_path, element):
    source = in_main(f'int a[3] = {{0}}, i = 1;\n{element} = 5;\nprintf("%d %d", a[1], a[2]);')
    assert lines(diagnosed(write_program(tmp_path, source, [("", "0 7")]), only="3")) == [[3]]


def test_a_large_array_costs_what_a_small_one_does(tmp_path):
    def clauses(length):
        source = in_main(f'static int a[{length}];\nint i = 5; a[i] = 1; a[i + 1] = 2;\nprintf("%d", a[7]);')
        compile_instance(write_program(tmp_path, source, [("", "2")]), tmp_path / "i.wcnf")
        return (tmp_path / "i.wcnf").read_text().count("\nh ")

    assert clauses(1_000_000) < 1.2 * clauses(100)


@pytest.mark.parametrize(
    ("body", "word"),
    [
        ('int x;\nwhile (scanf("%d", &x) == 1) printf("%d ", x);', "47 "),
        ('char s[9];\nwhile (scanf("%s", s) == 1) putchar(*s), putchar(32);', "a "),
        ("for (int c; (c = getchar()) != -1;) putchar(c);", "ab"),
    ],
)
def test_relaxed_input_and_output_grow_about_linearly_with_a_test(tmp_path, body, word):
    def clauses(length):
        program = write_program(tmp_path, in_main(body), [(word * length, word * (length - 1))])
        problem = load(program, None, None, Options(), NEVER)
        relaxed = [c for c in problem.suspects if problem.components[c].kind in (Kind.INPUT, Kind.OUTPUT)]
        return problem.whole_encoding(relaxed, NEVER).formula.size

    assert clauses(160) < 2.6 * clauses(80)


@pytest.mark.parametrize("mode", ["exact", "trim", "tokens"])
def test_a_routed_cursor_accepts_what_the_comparison_does(tmp_path, mode, cursors):
    source = in_main("for (int i = 0; i < 6; i++) { int c = getchar(); if (c > 0) putchar(c); }\nputchar(98);")
    generator = random.Random(mode)
    for _ in range(25):
        given, expected = ("".join(generator.choices("a \n", k=generator.randint(1, 6))) for _ in range(2))
        program = write_program(tmp_path, source, [(given, expected + "b")])
        problem = load(program, None, None, Options(compare=mode), NEVER)
        if not problem.failing:
            continue
        test = next(c for c in problem.suspects if problem.components[c].span.text == "c > 0")
        kept = (combination for size in range(7) for combination in combinations(given.ljust(6, "?"), size))
        wanted = normalise(f"{expected}b".encode(), mode)
        with SatSolver(problem.whole_encoding([test], NEVER).formula) as solver:
            assert solver.solve([]) == any(normalise(f"{''.join(each)}b".encode(), mode) == wanted for each in kept)


def test_a_small_program_makes_a_small_instance(tmp_path):
    compile_instance(write_program(tmp_path, THREE_FAULTS, THREE_FAULTS_TESTS), tmp_path / "i.wcnf")
    assert (tmp_path / "i.wcnf").read_text().count("\nh ") < 10_000


def test_the_guard_of_a_long_path_needs_no_deep_stack():
    formula, guard = Formula(10**6), Guard()
    conditions = formula.fresh_bits(sys.getrecursionlimit())
    for condition in conditions:
        guard = Guard(guard, condition)
    taken = guard.literal(formula)
    with SatSolver(formula) as solver:
        assert solver.solve([taken]) and not solver.solve([taken, -conditions[0]])
