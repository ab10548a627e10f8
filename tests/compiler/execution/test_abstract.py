"""Runs on sets of values, held against concrete runs."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import product

import pytest

from cfc import Options, tuning
from cfc.deadline import NEVER, Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.abstract import operations, values
from cfc.execution.programs.abstract.interpreter import Interpreter, Precision
from cfc.execution.programs.abstract.memory import Contents
from cfc.execution.programs.evaluator import Evaluator
from cfc.ir import nodes as ir
from cfc.ir.operations import DivisionError, compute
from cfc.ir.types import I8, I16, I32, U1, U8, U32
from cfc.observations.programs import tests as observations
from mutation import VARIED, random_behaviours
from support import in_main, translated


def conflict(evaluator, test, relaxed, precision, length=4, deadline=NEVER):
    lengths = dict.fromkeys(evaluator.loops, length)
    return Interpreter(evaluator.program, test, lengths, Precision(*precision), deadline).conflict(relaxed)


@pytest.mark.parametrize("name", VARIED)
def test_what_a_faulty_run_does_is_never_refuted(name):
    source, inputs = VARIED[name]
    generator, evaluator, outputs = random.Random(name), Evaluator(translated(source), Options()), set()
    for faulty, run in random_behaviours(generator, evaluator, inputs):
        outputs.add(run.output)
        test, precision = replace(run.test, stdout=run.output, exit=run.status), generator.choice(tuning.PRECISIONS)
        with suppress(OutOfTime):
            brief = Deadline().allowing(0.1)
            assert conflict(evaluator, test, faulty, precision, generator.choice([0, 4, 99]), brief) is None
    assert len(outputs) > 1


def random_numbers(generator, type):
    middle = generator.choice([0, type.lowest, type.highest, generator.randint(type.lowest, type.highest)])
    if generator.random() < 0.5:
        return values.among(type.wrap(middle + generator.randint(-9, 9)) for _ in range(generator.randint(1, 30)))
    lowest = max(type.lowest, middle - generator.randrange(300))
    return values.between(lowest, min(type.highest, lowest + generator.randrange(900)), generator.randint(1, 4))


def some_of(generator, numbers):
    listed = sorted(values.members(numbers))
    return [listed[0], listed[-1], *generator.choices(listed, k=4)]


@pytest.mark.parametrize("type", [I8, U8, I32, U32], ids=str)
def test_an_operation_gives_all_that_its_operands_can(type):
    generator = random.Random(type.name)
    for operation in ("add", "sub", "mul", "div", "rem", "and", "or", "shl", "shr", "eq", "ne", "lt", "le") * 40:
        is_test = operation in ("eq", "ne", "lt", "le")
        a, b = random_numbers(generator, type), random_numbers(generator, type)
        node = ir.Apply(U1 if is_test else type, operation, (ir.Var(type, "a"), ir.Var(type, "b")))
        results, joined = values.members(operations.apply(node, (a, b))), values.join(a, b)
        for x, y in product(some_of(generator, a), some_of(generator, b)):
            for landmarks in ((), (x, y, generator.randint(type.lowest, type.highest))):
                assert all(each in values.members(values.widened(a, joined, type, landmarks)) for each in (x, y))
            with suppress(DivisionError):
                result = compute(operation, node.type, type, (x, y))
                assert result in results
                if is_test and result:
                    left, right = map(values.members, operations.satisfying(operation, a, b))
                    assert x in left and y in right


@pytest.mark.parametrize("seed", range(20))
def test_memory_holds_what_any_choice_of_the_writes_leaves(seed):
    generator, size = random.Random(seed), 300
    contents, actual = Contents(None, size, frozenset([b"\1\2\3"]), {}, {}), bytearray(b"\1\2\3".ljust(size, b"\0"))

    def somewhere(type):
        step, first = generator.choice([1, type.size, 2 * type.size]), generator.randrange(6)
        offsets = values.between(first, generator.choice([first, first, 12, size - 4]), step)
        return offsets, generator.choice(sorted(values.members(offsets))[:8])

    for _ in range(12):
        type, value = generator.choice([U8, I16, I32, I32, U32]), generator.randrange(200)
        offsets, at = somewhere(type)
        written = contents.stored(offsets, type, value, is_certain=isinstance(offsets, int))
        is_branch = generator.random() < 0.4
        contents = generator.choice([written.joined(contents), contents.joined(written)]) if is_branch else written
        if not is_branch or generator.random() < 0.5:
            actual[at : at + type.size] = value.to_bytes(type.size, "little")
        for type in (U8, I16, I32) * 4:
            offsets, at = somewhere(type)
            held = type.wrap(int.from_bytes(actual[at : at + type.size], "little"))
            assert held in values.members(contents.load(offsets, type))


QUICK, TEXT, ARRAYS = tuning.PRECISIONS
HALVING = """long low = 1, high = 9000000; while (low < high) { long middle = (low + high) / 2, count = 0;
for (int i = 1; i < 999; i++) count += middle / i; if (count < 500) low = middle + 1; else high = middle; }
printf("%ld", low);"""


@pytest.mark.parametrize(
    ("body", "stdin", "possible", "impossible", "precision"),
    [
        # However often the loop goes round, only one letter was read.
        ("int c = getchar(), i = 0;\nwhile (i < 2) { putchar(c); i++; }", "ab", "aaaaaaa", "ab", QUICK),
        ('int s = 0;\nwhile (s < 2) s = s % 90 + 2;\nprintf("%d", s);', "", "64", "-2", QUICK),
        # Halving never leaves the range that it starts from, whatever the inner loop does.
        (HALVING, "", "7000000", "9000002", QUICK),
        # Each letter can be left out, but none moved.
        ("int c; while ((c = getchar()) != -1)\nif (c > 200) putchar(c);", "abc", "ac", "ca", TEXT),
        ('char s[] = "abc"; for (int i = 0;\ni < 1; i++) putchar(s[i]);', "", "abc", "ac", ARRAYS),
    ],
)
def test_what_no_course_of_a_condition_gives_is_refuted(body, stdin, possible, impossible, precision):
    evaluator = Evaluator(translated(in_main(body)), Options())
    relaxed = [c.id for c in evaluator.program.components if c.kind == "condition" and c.span.line == 3]
    tests = [observations.Test("t", stdin=stdin.encode(), stdout=text.encode()) for text in (possible, impossible)]
    assert conflict(evaluator, tests[0], relaxed, precision) is None
    assert conflict(evaluator, tests[1], relaxed, precision).isdisjoint(relaxed)


def test_a_quick_look_does_not_unroll_a_loop_whose_end_is_out_of_reach():
    body = 'int n = 0; for (int i = 0; i < 9000; i++) for (int j = 0; j < 9000; j++) n = 2 * j;\nprintf("%d", n);'
    evaluator, test = Evaluator(translated(in_main(body)), Options()), observations.Test("t", stdout=b"7")
    assert conflict(evaluator, test, [], QUICK, 9001, Deadline().allowing(0.01))


def test_a_conflict_leaves_out_what_comes_after_a_certain_crash():
    evaluator = Evaluator(translated(in_main('int a[3], i = 0;\nwhile (i < 3) i++;\na[i] = 1;\nputs("x");')), Options())
    components = evaluator.program.components
    steps = [c.id for c in components if c.span.text in ("i++", "i = 0")]
    found = conflict(evaluator, observations.Test("t", stdout=b"x\n"), steps, QUICK)
    assert {components[index].span.line for index in found} == {2, 3, 4}
