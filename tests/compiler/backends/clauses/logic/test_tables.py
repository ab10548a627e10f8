"""Routed lookups, against indexing."""

import random

import pytest
from pysat.solvers import Solver

from cfc.backends.clauses.logic.arithmetic import Arithmetic
from cfc.backends.clauses.logic.formula import TRUE, Formula
from cfc.backends.clauses.logic.tables import Table


def looked_up(rows, ordered, count):
    """Each lookup has a guard, the bits of its position and those of each column."""
    arithmetic = Arithmetic(formula := Formula(10**7))
    table, lookups = Table(arithmetic, rows, ordered), []
    for _ in range(count):
        guard, position = formula.fresh(), arithmetic.any_from(min(rows), max(rows))
        columns = [arithmetic.bits(value, 12) for value in table.row(guard, position)]
        lookups.append((guard, arithmetic.bits(position, 12), columns))
    return formula, lookups


def spelling(bits, value):
    return [bit if value >> index & 1 else -bit for index, bit in enumerate(bits)]


@pytest.mark.parametrize("seed", range(25))
def test_any_walk_forwards_finds_its_rows_by_propagation_alone(seed):
    generator = random.Random(seed)
    size, count = generator.randint(3, 40), generator.randint(1, 40)
    rows = {at: (generator.randint(-99, 99), at + generator.randrange(3), 7) for at in range(-1, size + 1)}
    ordered = range(generator.randrange(2), size)
    formula, lookups = looked_up(rows, ordered, count)
    with Solver(bootstrap_with=formula.clauses) as solver:
        for _ in range(10):
            given, wanted = [], set()
            for (guard, position, columns), at in zip(
                lookups, sorted(generator.choices(ordered, k=count)), strict=True
            ):
                is_taken = generator.random() < 0.8
                at = (
                    at
                    if is_taken and generator.random() < 0.8
                    else generator.choice([-1, size] if is_taken else [*rows])
                )
                given += [guard if is_taken else -guard, *spelling(position, at)]
                for bits, value in zip(columns, rows[at], strict=True) if is_taken else ():
                    wanted.update(spelling(bits, value))
            is_consistent, implied = solver.propagate(given)
            assert is_consistent and wanted <= {TRUE, *implied}
            assert solver.solve(given)


def test_ten_times_the_rows_and_lookups_take_far_less_than_a_hundred_times_the_clauses():
    def clauses(size):
        generator = random.Random(0)
        return looked_up({at: (generator.randrange(100),) for at in range(size)}, range(size), size)[0].size

    assert clauses(500) < 25 * clauses(50)
