"""Dropping the clauses that decide nothing.

A unit clause fixes its literal in every model. A literal whose negation is in no clause may be made true in any
model; that removes the places of the output cursor from which the end cannot be reached, and the values that only
they asked for. Neither changes which assignments of the `kept` variables extend to a model.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import chain

Clause = tuple[int, ...]


def propagated(clauses: Sequence[Clause], kept: Collection[int] = ()) -> list[Clause] | None:
    """None if the unit clauses alone contradict the rest."""
    holding: dict[int, list[int]] = defaultdict(list)
    for number, clause in enumerate(clauses):
        for literal in clause:
            holding[literal].append(number)
    true: set[int] = set()
    is_open, left = [True] * len(clauses), list(map(len, clauses))
    units = [clause[0] for clause in clauses if len(clause) == 1]
    while units:
        literal = units.pop()
        if literal in true:
            continue
        true.add(literal)
        for number in holding[literal]:
            is_open[number] = False
        for number in holding[-literal]:
            left[number] -= 1
            if is_open[number] and left[number] <= 1:
                if not left[number]:
                    return None
                units += (other for other in clauses[number] if -other not in true)
    counts = Counter(chain.from_iterable(clause for clause, stays in zip(clauses, is_open, strict=True) if stays))
    pure = [literal for literal in counts if -literal not in counts]
    while pure:
        literal = pure.pop()
        if abs(literal) in kept or -literal in true:
            continue
        for number in holding[literal]:
            if is_open[number]:
                is_open[number] = False
                for other in clauses[number]:
                    counts[other] -= 1
                    if not counts[other]:
                        pure.append(-other)
    return [
        *((literal,) for literal in sorted(true) if abs(literal) in kept),
        *(
            clause if length == len(clause) else tuple(literal for literal in clause if -literal not in true)
            for clause, length, stays in zip(clauses, left, is_open, strict=True)
            if stays
        ),
    ]
