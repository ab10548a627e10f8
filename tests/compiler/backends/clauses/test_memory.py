"""Accesses at unknown offsets, against the evaluator."""

import random

import pytest

from cfc import Options, tuning
from cfc.deadline import NEVER, Deadline
from cfc.errors import OutOfTime
from cfc.ir.components import Site
from cfc.problems.loading import load
from cfc.runners.solvers.sat import SatSolver
from support import evaluate, in_main, write_program


def random_program(generator):
    """Its first line gives the variables that all offsets and branches depend on."""

    def place():
        index = generator.choice(["i", "j", "k", "i + 1", "4 - j", "2", "j + k"])
        return generator.choice([f"a[{index}]", f"a[{index}]", f"s[{index}].y", f"p[{index}]", f"m[k][{index}]"])

    def statement(depth):
        if depth and generator.random() < 0.4:
            return f"if ({place()} > {place()}) {{ {statement(depth - 1)} }} else {{ {statement(depth - 1)} }}"
        return f"{place()} = {generator.choice([place(), f'{place()} + i', generator.randrange(-9, 300)])};"

    variables = f"int i = {generator.randrange(4)}, j = {generator.randrange(4)}, k = {generator.randrange(2)};"
    setup = 'int a[6] = {3, 1, 4}, *p = k ? a + 1 : m[1]; printf("%d %d %d ", i, j, k);'
    statements = "\n".join(statement(2) for _ in range(10))
    before = "struct { char x; short y; } s[5]; int m[2][5]; "
    return in_main(f'{variables}\n{setup}\n{statements}\nprintf("%d", {place()} + {place()} + {place()});', before)


@pytest.mark.parametrize("steps_per_place", [1, 1000])
@pytest.mark.parametrize("seed", range(12))
def test_the_clauses_allow_the_right_result_and_no_other(tmp_path, monkeypatch, seed, steps_per_place):
    monkeypatch.setattr(tuning, "STEPS_PER_PLACE", steps_per_place)
    source = random_program(random.Random(seed))
    *given, result = evaluate(source).output.decode().split()
    for error in (0, 1, -256):
        # The status makes the test fail, and a faulty return mends that.
        tests = [{"stdout": " ".join([*given, str(int(result) + error)]), "exit": 1}]
        problem = load(write_program(tmp_path, source, tests), None, None, Options(), NEVER)
        free = {Site(c.id) for c in problem.components if c.span.line == 2 or c.kind == "return"}
        encoding = problem.encoding(problem.suspects if seed % 2 else (), NEVER, faulty=free)
        encoding.add(0)
        with SatSolver(encoding.formula) as solver:
            healthy = [literal for site, literal in encoding.health.literals.items() if site not in free]
            assert solver.solve(healthy) == (error == 0), source


def test_looking_through_memory_is_charged_as_work_besides_its_clauses(tmp_path, monkeypatch):
    for price in ("WORK_PER_CLAUSE", "WORK_PER_SYMBOLIC_INSTRUCTION", "WORK_PER_SPELLING"):
        monkeypatch.setattr(tuning, price, 0)
    body = 'int k = 0;\nfor (int i = 0; i < 30; i++) a[k + i] = i;\nprintf("%d", a[7]);'
    path = write_program(tmp_path, in_main(body, "int a[5000]; "), [("", "6")])
    problem = load(path, None, None, Options(), NEVER)
    free = {Site(c.id) for c in problem.components if c.span.text == "k = 0"}
    with pytest.raises(OutOfTime):
        problem.encoding((), Deadline().allowing(10 * tuning.WORK_PER_WRITE), faulty=free).add(0)
