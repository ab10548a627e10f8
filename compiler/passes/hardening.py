"""Making components healthy that no diagnosis within an upper bound can hold.

A diagnosis holds one of the *bases*, the least sets with which the program can print the expected text. Beside its
base, an optimal one has only the room that the upper bound leaves. A component that weighs more than that is
healthy, and one that leaves no room for another is the only addition. So each optimal diagnosis lies in some case.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple


class Case(NamedTuple):
    """The diagnoses that hold all of `faulty` and any of `relaxed`."""

    faulty: frozenset[int]
    relaxed: frozenset[int] = frozenset()


def cases_around(base: frozenset[int], weights: Mapping[int, int], ceiling: float) -> Iterator[Case]:
    """The base alone and with each one addition, and last with several."""
    room = ceiling - sum(weights[component] for component in base)
    others = {component: weight for component, weight in weights.items() if component not in base}
    if base and room >= 0:
        yield Case(base)
    yield from (Case(base | {component}) for component, weight in others.items() if weight <= room)
    cheapest, second = [*sorted(others.values()), math.inf, math.inf][:2]
    if cheapest + second <= room:
        yield Case(base, frozenset(component for component, weight in others.items() if weight + cheapest <= room))
