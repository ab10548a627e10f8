"""Each operation, in every form that a value can take, against Python's and the hardware's arithmetic."""

import itertools
import math
import random

import pytest

from cfc.backends.clauses.logic import floats
from cfc.backends.clauses.logic.arithmetic import Arithmetic, fold
from cfc.backends.clauses.logic.bits import constant
from cfc.backends.clauses.logic.formula import TRUE, Detail, Formula
from cfc.backends.clauses.logic.values import Cases, Word, limits
from cfc.ir import nodes as ir
from cfc.ir.operations import COMPARISONS, compute
from cfc.ir.types import F32, F64, I8, I16, I32, I64, U1, U8, U32, U64
from cfc.runners.solvers.sat import SatSolver

BINARY = ["add", "sub", "mul", "div", "rem", "and", "or", "xor", "shl", "shr", *COMPARISONS]


def node(operation, type, source, count):
    return ir.Apply(U1 if operation in COMPARISONS else type, operation, (ir.Var(source, "x"),) * count)


def some_integer(generator, type):
    edges = [0, 1, -1, 2, 10, type.lowest, type.highest]
    return type.wrap(generator.choice([*edges, generator.getrandbits(6), generator.getrandbits(type.bits)]))


def disguised(generator, arithmetic, value, type):
    """A symbolic value that the clauses force to be `value`."""
    formula, form = arithmetic.formula, generator.randrange(5)
    if form == 0:
        return value
    if form <= 2:
        formula.require(chosen := formula.fresh())
        other = type.wrap(value + generator.choice([1, 4, -12])) if form == 1 else arithmetic.fresh(type)
        return arithmetic.join((chosen, -chosen), (value, other))
    scale = generator.choice([1, 4, -3]) if form == 4 and abs(value) < 100 and type.bits > 16 and type.is_signed else 1
    base = arithmetic.fresh(type if scale == 1 else I8)
    formula.require(arithmetic.equal(base, value // scale))
    return arithmetic.linear(base, scale, value % scale)


def assert_forced(arithmetic, result, type, expected):
    if type.is_integer:
        assert limits(result)[0] <= expected <= limits(result)[1]
    bits = arithmetic.bits(result, type.bits)
    wanted = arithmetic.formula.all([bit if expected >> index & 1 else -bit for index, bit in enumerate(bits)])
    with SatSolver(arithmetic.formula) as solver:
        assert solver.solve_exactly([wanted])
        assert not solver.solve_exactly([-wanted])


def test_constants_follow_c():
    assert [compute(name, I32, I32, (-7, 2)) for name in ("div", "rem", "shr", "shl")] == [-3, -1, -2, -28]
    assert compute("add", I32, I32, (2**31 - 1, 1)) == -(2**31)
    assert compute("convert", F32, I64, (2**53 + 2**29 + 1,)) == 2**53 + 2**30


@pytest.mark.parametrize("type", [I8, U8, I32, U32, I64, U64], ids=str)
@pytest.mark.parametrize("operation", [*BINARY, "neg", "not", "convert"])
def test_integers(operation, type):
    generator = random.Random(f"{operation}{type}")
    for _ in range(5 if type.bits == 64 else 20):
        values = [some_integer(generator, type) for _ in range(1 + (operation in BINARY))]
        if operation in ("div", "rem") and (not values[1] or values == [type.lowest, -1]):
            continue
        applied = node(
            operation, generator.choice([I8, I16, U32, I64]) if operation == "convert" else type, type, len(values)
        )
        arithmetic = Arithmetic(Formula(10**7, detail=generator.choice(list(Detail))))
        result = arithmetic.apply(applied, [disguised(generator, arithmetic, value, type) for value in values])
        assert_forced(arithmetic, result, applied.type, fold(applied, values))


def test_values_stay_as_cheap_as_they_can():
    arithmetic = Arithmetic(Formula(1000))
    either = arithmetic.join((condition := arithmetic.formula.fresh(), -condition), (3, 5))
    assert isinstance(product := arithmetic.apply(node("mul", I32, I32, 2), [either, 7]), Cases) and set(product) == {
        21,
        35,
    }
    unread = arithmetic.apply(node("div", I32, I32, 2), [arithmetic.fresh(I32), arithmetic.fresh(I32)])
    assert isinstance(unread, Word) and arithmetic.formula.clauses == [(TRUE,)]


def special_floats(type):
    """Zeros, subnormals, the ends of the range, infinities, NaN, and values whose sums and products are ties."""
    one, infinity, fraction = type.to_bits(1.0), type.to_bits(math.inf), 23 if type is F32 else 52
    magnitudes = [
        0,
        1,
        3,
        (1 << fraction) - 1,
        1 << fraction,
        one,
        one + 1,
        one - 1,
        infinity - 1,
        infinity,
        type.to_bits(math.nan),
    ]
    magnitudes += map(type.to_bits, [0.5, 1.5, 3.0, 2.0 ** -(fraction + 1), 2.0**31, 2.0**63])
    return [*magnitudes, *(bits | 1 << type.bits - 1 for bits in magnitudes[::2])]


def float_samples(generator, type, count):
    """Half are near 1, where operands overlap and cancel."""
    near = (type.to_bits(type.from_bits(type.to_bits(generator.uniform(-4, 4)))) for _ in range(count))
    return [*near, *(generator.getrandbits(type.bits) for _ in range(count))]


def assert_same(type, bits, expected):
    got = sum((bit == TRUE) << index for index, bit in enumerate(bits))
    is_nan = type.is_float and math.isnan(type.from_bits(expected))
    assert math.isnan(type.from_bits(got)) if is_nan else got == expected % (1 << type.bits)


@pytest.mark.parametrize("type", [F32, F64], ids=str)
@pytest.mark.parametrize("operation", ["add", "sub", "mul", "div", "eq", "lt", "le"])
def test_float_circuits(operation, type):
    """On constant bits the gates fold, which runs the circuit without a solver."""
    generator, formula = random.Random(operation), Formula(1)
    pairs = [*itertools.product(special_floats(type), repeat=2)]
    pairs += zip(float_samples(generator, type, 60), float_samples(generator, type, 60), strict=True)
    circuits = {"add": floats.add, "sub": floats.subtract, "mul": floats.multiply, "div": floats.divide}
    for pair in pairs:
        a, b = (constant(bits, type.bits) for bits in pair)
        applied = node(operation, type, type, 2)
        result = (
            circuits[operation](formula, a, b, type)
            if operation in circuits
            else [floats.compare(formula, operation, a, b, type)]
        )
        assert_same(applied.type, result, fold(applied, pair))


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (F32, F64),
        (F64, F32),
        (F64, F64),
        *itertools.product([F32, F64], [I32, I64]),
        *itertools.product([I8, I32, U32, I64, U64], [F32, F64]),
    ],
    ids=str,
)
def test_conversions_and_square_roots(source, target):
    generator, formula = random.Random(0), Formula(1)
    values = [
        source.wrap(value)
        for value in (2**24 + 1, 2**24 + 3, 2**53 + 1, *(some_integer(generator, source) for _ in range(60)))
    ]
    for value in special_floats(source) + float_samples(generator, source, 60) if source.is_float else values:
        bits = constant(value, source.bits)
        result = (
            floats.square_root(formula, bits, source)
            if source is target
            else floats.convert(formula, bits, source, target)
        )
        assert_same(target, result, fold(node("sqrt" if source is target else "convert", target, source, 1), [value]))


@pytest.mark.parametrize("operation", ["add", "sub", "mul", "div", "lt", "ne", "neg"])
def test_floats_in_clauses(operation):
    generator = random.Random(operation)
    for _ in range(4):
        values = float_samples(generator, F32, 2)[: 1 + (operation != "neg")]
        arithmetic, applied = Arithmetic(Formula(10**7)), node(operation, F32, F32, len(values))
        words = [arithmetic.fresh(F32) for _ in values]
        for word, value in zip(words, values, strict=True):
            arithmetic.formula.require(arithmetic.equal(word, value))
        assert_forced(arithmetic, arithmetic.apply(applied, words), applied.type, fold(applied, values))
