"""Numbers that a faulty component chose, and what one path knows of them.

A choice is a *symbol* with a domain. A question that the domain does not answer raises `Split`: the path is then copied
for each part of the domain, and each copy starts its instruction again. Floats are their bit patterns.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple, Self

from cfc import tuning
from cfc.execution.programs.dead_ends import Impossible, Unknowable
from cfc.ir.types import Type

# Disjoint ranges in order, each with its lowest and its highest member.
Domain = tuple[tuple[int, int], ...]
# Further from zero than any value of any type.
BEYOND = 1 << 70


class Unknown(NamedTuple):
    """`scale * symbol + shift`, which may yet have to be brought into the range of the type that it `wraps` in."""

    symbol: int
    scale: int = 1
    shift: int = 0
    wraps: Type | None = None


Number = int | Unknown
# None is the undefined value.
Value = Number | None


class Split(Exception):
    """The path goes on once for each of the `parts` of a symbol's domain."""

    def __init__(self, symbol: int, parts: Iterable[Domain]) -> None:
        self.symbol = symbol
        self.parts = [part for part in parts if part]


class Detour(Split):
    """A choice that is usually zero. The paths on which it is not can wait."""

    def __init__(self, symbol: int) -> None:
        super().__init__(symbol, [((0, 0),), ((1, 1),)])


def _inside(domain: Domain, ranges: Iterable[tuple[int, int]]) -> Domain:
    overlaps = [(a if a > low else low, b if b < high else high) for low, high in ranges for a, b in domain]
    return tuple([overlap for overlap in overlaps if overlap[0] <= overlap[1]])


def _outside(domain: Domain, part: Domain) -> Domain:
    lows, highs = [-BEYOND, *(high + 1 for _, high in part)], [*(low - 1 for low, _ in part), BEYOND]
    return _inside(domain, zip(lows, highs, strict=True))


class _Retired(NamedTuple):
    domains: dict[int, Domain]
    earlier: "_Retired | None"


class Knowledge:
    """`derived` has the symbols that stand for results which are no `Unknown`; how those came about is forgotten.

    `retired` chains the domains of the symbols that nothing refers to any more. `effort` counts, in cells, what the
    path has done and not yet paid for.
    """

    __slots__ = ("count", "derived", "domains", "effort", "retired")

    def __init__(self) -> None:
        self.domains: dict[int, Domain] = {}
        self.derived: dict[Hashable, int] = {}
        self.retired: _Retired | None = None
        self.count = self.effort = 0

    def narrowed(self, symbol: int, domain: Domain) -> Self:
        twin = object.__new__(type(self))
        twin.domains, twin.derived = {**self.domains, symbol: domain}, self.derived.copy()
        twin.retired, twin.count, twin.effort = self.retired, self.count, len(self.domains) >> 3
        return twin

    def fresh(self, lowest: int, highest: int) -> Unknown:
        self.count += 1
        self.domains[self.count] = ((lowest, highest),)
        return Unknown(self.count)

    def derive(self, origin: Hashable, lowest: int, highest: int, step: int = 1) -> Number:
        """Any of these numbers, but the same one for the same origin."""
        if origin not in self.derived:
            self.derived[origin] = self.fresh(0, (highest - lowest) // step).symbol
        return self.settled(Unknown(self.derived[origin], step, lowest))

    def retain(self, symbols: Iterable[int]) -> None:
        self.retired = _Retired(self.domains, self.retired)
        self.domains = {symbol: self.domains[symbol] for symbol in symbols}
        self.derived = {}

    def is_settled(self) -> bool:
        return all(domain[0][0] == domain[-1][1] for domain in self.domains.values())

    def examples(self) -> dict[int, int]:
        """For every symbol so far, the member of its domain that is nearest to zero."""
        found: dict[int, int] = {}
        link: _Retired | None = _Retired(self.domains, self.retired)
        while link:
            domains, link = link
            for symbol in domains.keys() - found.keys():
                found[symbol] = min((max(low, min(0, high)) for low, high in domains[symbol]), key=abs)
        return found

    def settled(self, number: Number) -> Number:
        """An integer, if only one is left."""
        if isinstance(number, int):
            return number
        domain = self.domains[number.symbol]
        if domain[0][0] != domain[-1][1]:
            return number
        value = number.scale * domain[0][0] + number.shift
        return number.wraps.wrap(value) if number.wraps else value

    def count_of(self, number: Unknown) -> int:
        return sum(high - low + 1 for low, high in self.domains[number.symbol])

    def limits(self, number: Number) -> tuple[int, int]:
        """Before any wrapping."""
        if isinstance(number, int):
            return number, number
        symbol, scale, shift, _ = number
        first, last = scale * self.domains[symbol][0][0] + shift, scale * self.domains[symbol][-1][1] + shift
        return (first, last) if scale > 0 else (last, first)

    def wrappings(self, number: Unknown) -> range:
        """The amounts by which wrapping may lower it."""
        if not (type := number.wraps):
            return range(1)
        lowest, highest = self.limits(number)
        return range(lowest - type.wrap(lowest), highest - type.wrap(highest) + 1, 1 << type.bits)

    def where(self, number: Unknown, lowest: int, highest: int) -> Domain:
        """The part of its symbol's domain in which it lies within these limits."""
        symbol, scale, shift, wraps = number
        self.effort += tuning.CELLS_FOR_A_QUESTION + 3 * len(self.domains[symbol])
        if scale == 1 and not wraps:
            return _inside(self.domains[symbol], [(lowest - shift, highest - shift)])
        if wraps:
            lowest, highest = max(lowest, wraps.lowest), min(highest, wraps.highest)
        ends = [(lowest + amount - shift, highest + amount - shift) for amount in self.wrappings(number)]
        if scale < 0:
            scale, ends = -scale, [(-high, -low) for low, high in reversed(ends)]
        return _inside(self.domains[symbol], [(-(-low // scale), high // scale) for low, high in ends])

    def is_within(self, number: Number, lowest: int, highest: int) -> bool:
        if isinstance(number, int):
            return lowest <= number <= highest
        domain, part = self.domains[number.symbol], self.where(number, lowest, highest)
        if part and part != domain and (rest := _outside(domain, part)):
            raise Split(number.symbol, (part, rest))
        return bool(part)

    def confined(self, number: Number, lowest: int, highest: int) -> Number:
        """For what must lie within these limits if the run is to pass."""
        if isinstance(number, Unknown) and (part := self.where(number, lowest, highest)):
            self.domains[number.symbol] = part
            return self.settled(number)
        if isinstance(number, Unknown) or not lowest <= number <= highest:
            raise Impossible
        return number

    def separate(self, number: Unknown, ranges: Iterable[tuple[int, int]]) -> None:
        """Afterwards it lies within one of these disjoint ranges, or in none."""
        domain = self.domains[number.symbol]
        parts = [part for lowest, highest in ranges if (part := self.where(number, lowest, highest))]
        rest = _outside(domain, tuple(sorted(each for part in parts for each in part)))
        if len(parts) + bool(rest) > 1:
            raise Split(number.symbol, (*parts, rest))

    def unwrapped(self, number: Number) -> Number:
        if isinstance(number, int) or not (type := number.wraps):
            return number
        amounts, plain = self.wrappings(number), number._replace(wraps=None)
        self.separate(plain, [(type.lowest + amount, type.highest + amount) for amount in amounts])
        return plain._replace(shift=plain.shift - amounts[0])

    def known(self, number: Number) -> int:
        """Each value gets a path of its own."""
        if isinstance(number := self.settled(number), int):
            return number
        if self.count_of(number) > tuning.MOST_PARTS:
            raise Unknowable
        members = (member for low, high in self.domains[number.symbol] for member in range(low, high + 1))
        raise Split(number.symbol, [((member, member),) for member in members])
