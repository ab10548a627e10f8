"""Runs path by path, held against concrete runs."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

from cfc import Options, tuning
from cfc.deadline import NEVER, Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.dead_ends import Impossible, Unknowable
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.paths import arithmetic
from cfc.execution.programs.paths.explorer import Explorer
from cfc.execution.programs.paths.memory import Contents
from cfc.execution.programs.paths.path import Question
from cfc.execution.programs.paths.steps import Code
from cfc.execution.programs.paths.unknowns import Knowledge, Split, Unknown
from cfc.execution.programs.runs import Behaviour
from cfc.ir import nodes as ir
from cfc.ir.operations import COMPARISONS, DivisionError, compute_bits
from cfc.ir.types import I8, I16, I32, U1, U8, U32
from cfc.observations.programs import tests as observations
from mutation import VARIED, random_behaviours
from support import in_main, translated


def explorer_of(evaluator, question):
    def run(behaviour, deadline):
        return evaluator.run(question.test, behaviour, steps=1_000_000, is_trial=True, deadline=deadline)

    return Explorer(Code(evaluator.program), question, run)


def explored(evaluator, test, faulty, bound, deadline=NEVER):
    iterations, depths = dict.fromkeys(evaluator.loops, bound), dict.fromkeys(evaluator.calls.recursive, bound)
    question = Question(test, faulty, iterations, depths)
    return explorer_of(evaluator, question).advance(deadline), question


@pytest.mark.parametrize("stretch", [6, tuning.STEPS_AT_A_TIME])
@pytest.mark.parametrize("name", VARIED)
def test_what_a_faulty_run_does_is_never_refuted(name, stretch, monkeypatch):
    monkeypatch.setattr(tuning, "STEPS_AT_A_TIME", stretch)
    monkeypatch.setattr(tuning, "STRETCHES_BEFORE_A_RUN", 2)
    source, inputs = VARIED[name]
    evaluator, confirmed = Evaluator(translated(source), Options()), 0
    for faulty, run in random_behaviours(random.Random(name), evaluator, inputs):
        test, bound = replace(run.test, stdout=run.output, exit=run.status), max([1, *run.iterations.values()])
        with suppress(OutOfTime, Unknowable):
            bound = max([bound, *run.depths.values()])
            choices, _ = explored(evaluator, test, faulty, bound, Deadline().allowing(0.05))
            assert choices is not None
            confirmed += evaluator.run(test, Behaviour(faulty, choices), steps=20_000).passed
    assert confirmed


@pytest.mark.parametrize(("expected", "passes"), [(b"200000 1", True), (b"200001 0", True), (b"200002 0", False)])
def test_a_run_finishes_a_long_path_only_up_to_its_next_choice(expected, passes):
    body = """int s = 0, last = 0;
    for (int round = 0; round < 2; round++) {
        if (s < 0) s += !round, last = round;
        for (int i = 0; i < (round ? 197000 : 3000); i++) s++; }
    printf("%d %d", s, last);"""
    evaluator, test = Evaluator(translated(in_main(body)), Options()), observations.Test("t", stdout=expected)
    faulty = [each.id for each in evaluator.program.components if each.span.text == "s < 0"]
    choices, question = explored(evaluator, test, faulty, 200_000, Deadline().allowing(0.5))
    assert (choices is not None) == passes and not question.cut_off
    assert passes or "output" in {evaluator.program.components[index].kind for index in question.reached}


def on_the_path_of(values, knowledge, attempt):
    """What an attempt gives where the symbols have these values, and what is known by then."""
    while True:
        try:
            return attempt(knowledge), knowledge
        except Split as split:
            # A derived symbol has no value of its own, so nothing is claimed beyond it.
            if split.symbol not in values:
                raise Unknowable from None
            (part,) = [part for part in split.parts if any(a <= values[split.symbol] <= b for a, b in part)]
            knowledge = knowledge.narrowed(split.symbol, part)


def could_be(number, expected, values, knowledge):
    if not isinstance(number, Unknown):
        return number == expected
    if number.symbol not in values:
        return bool(knowledge.where(number, expected, expected))
    value = number.scale * values[number.symbol] + number.shift
    return expected == (number.wraps.wrap(value) if number.wraps else value)


@pytest.mark.parametrize("type", [I8, U8, I32, U32], ids=str)
def test_a_chain_of_operations_gives_what_the_chosen_values_do(type):
    generator, checked = random.Random(type.name), 0
    operations = [*("add", "sub", "mul") * 3, "neg", "not", "convert", "div", "rem", "and", "shr", *COMPARISONS]
    for _ in range(300):
        knowledge, near = Knowledge(), [0, 3, type.lowest, type.highest - 1]
        actual = [type.wrap(generator.choice(near) + generator.randint(-2, 2)) for _ in range(4)]
        terms = [*((knowledge.fresh(type.lowest, type.highest), each) for each in actual[:2]), (2, 2), (7, 7)]
        values = {term.symbol: each for term, each in terms[:2]}
        with suppress(Unknowable, Impossible, DivisionError):
            for operation in generator.choices(operations, k=6):
                picked = generator.choices(terms, k=1 if operation in ("neg", "not", "convert") else 2)
                result = U1 if operation in COMPARISONS else generator.choice([I8, I16, U32])
                result = result if operation in (*COMPARISONS, "convert") else type
                node = ir.Apply(result, operation, (ir.Var(type, "x"),) * len(picked))
                operands, expected = [term for term, _ in picked], compute_bits(node, [each for _, each in picked])
                number, knowledge = on_the_path_of(
                    values, knowledge, lambda k, node=node, operands=operands: arithmetic.apply(k, node, operands)
                )
                assert could_be(number, expected, values, knowledge)
                checked += 1
                if result is type and (not isinstance(number, Unknown) or number.symbol in values):
                    terms.append((number, expected))
    assert checked > 1000


@pytest.mark.parametrize("seed", range(20))
def test_memory_holds_what_the_chosen_offsets_leave(seed):
    generator, knowledge, size = random.Random(seed), Knowledge(), 200
    contents, actual = Contents(None, size, b"\1\2\3"), bytearray(b"\1\2\3".ljust(size, b"\0"))
    symbol, chosen = knowledge.fresh(0, 40).symbol, generator.randrange(4)

    def somewhere(type):
        shift = type.size * generator.randrange(4) + (generator.random() < 0.1)
        scale = generator.choice([0, 0, 4])
        return Unknown(symbol, scale, shift) if scale else shift, scale * chosen + shift

    for _ in range(12):
        type, value, is_write = generator.choice([U8, I16, I32, I32, U32]), generator.randrange(99), generator.random()
        offset, at = somewhere(type)

        def access(knowledge, type=type, value=value, offset=offset, is_write=is_write < 0.5):
            place = knowledge.settled(offset)
            return contents.store(knowledge, place, type, value) if is_write else contents.load(knowledge, place, type)

        with suppress(Unknowable):
            loaded, knowledge = on_the_path_of({symbol: chosen}, knowledge, access)
            if is_write < 0.5:
                actual[at : at + type.size] = value.to_bytes(type.size, "little")
            else:
                assert loaded == type.wrap(int.from_bytes(actual[at : at + type.size], "little"))


def line_three_gives(body, stdin, stdout, bound=30):
    """Whether a replay passes, or else the bounds that cut a path off."""
    evaluator = Evaluator(translated(in_main(body)), Options())
    faulty = [next(c.id for c in evaluator.program.components if c.span.line == 3)]
    test = observations.Test("t", stdin=stdin.encode(), stdout=stdout.encode())
    choices, question = explored(evaluator, test, faulty, bound, Deadline().allowing(1))
    return question.cut_off if choices is None else evaluator.run(test, Behaviour(faulty, choices)).passed


@pytest.mark.parametrize(
    ("body", "stdin", "possible", "impossible"),
    [
        # Each letter can be left out, but none moved. There are 2 ** 20 ways, and few states.
        ("int c; while ((c = getchar()) != -1)\nif (c > 200) putchar(c);", "a" * 19 + "b", "aab", "ba"),
        ('int n;\nn = 1;\nprintf("%d %d", 3 * n + 1, n - 2);', "", "37 10", "37 11"),
        ('unsigned char n;\nn = 1;\nn += 200; printf("%d %d", n, n < 50);', "", "7 1", "7 0"),
        ('int i, a[5000] = {0};\ni = 0;\na[i] = 4; a[i + 1] = 5; printf("%d%d", a[70], a[71]);', "", "45", "54"),
        ('int *p, n;\nn = 1;\np = malloc(4 * n); p[2] = 8; printf("%d", n);', "", "3", "2"),
        ('int a = 1, b = 2, *p, *q = &b;\np = &a;\n*p = 7; printf("%d%d", a, *q);', "", "17", "77"),
    ],
)
def test_what_no_choice_gives_is_refuted_without_a_bound(body, stdin, possible, impossible):
    assert line_three_gives(body, stdin, possible) is True
    assert line_three_gives(body, stdin, impossible) == set()


def test_a_loop_that_comes_back_to_the_same_state_needs_no_bound():
    assert line_three_gives('int c = 0;\nwhile (c > 5) c = 1 - c;\nprintf("%d", c);', "", "2") == set()


def test_a_path_beyond_a_bound_is_cut_off_and_named():
    body = 'int c = 0;\nwhile (c > 5) c++;\nprintf("%d", c);'
    assert line_three_gives(body, "", "4", bound=4) is True
    assert len(line_three_gives(body, "", "5", bound=4)) == 1


def test_a_result_that_is_only_guessed_is_left_to_the_replay():
    assert line_three_gives('int n;\nn = 1;\nprintf("%d", n * n);', "", "2") is False


def test_it_goes_on_where_its_work_ran_out():
    evaluator = Evaluator(translated(in_main('int s = 0;\nwhile (s < 2) s += 3;\nprintf("%d", s);')), Options())
    faulty = [c.id for c in evaluator.program.components if c.kind == "condition"]
    question = Question(observations.Test("t", stdout=b"600"), faulty, dict.fromkeys(evaluator.loops, 300), {})
    explorer, choices, turns = explorer_of(evaluator, question), None, 0
    while choices is None and turns < 1000:
        turns += 1
        with suppress(OutOfTime):
            choices = explorer.advance(Deadline().allowing(1000 * tuning.WORK_PER_PATH_CELL))
    assert turns > 10 and evaluator.run(question.test, Behaviour(faulty, choices)).output == b"600"
