"""Holes for numbers and characters."""

import math
import re
from collections.abc import Callable
from itertools import chain, product

from pycparser import c_ast

from cfc.frontends.c.tree import is_string
from cfc.ir.components import Component
from cfc.languages.c.sorts import CHARACTER
from cfc.languages.c.terms import Term

from .material import LITERAL, Material, Options


class Constants(Material):
    def constant(self, place: Component, term: Term) -> Options:
        """For a term of this sort: the smallest, and then those that are written nearest."""
        if term.sort.startswith("*"):
            return ["NULL"]
        if names := next((names for names in self.enumerations if term.text in names), None):
            return names
        is_a_letter = term.sort == CHARACTER
        written = self.nearest(place, lambda p: isinstance(p.node, c_ast.Constant) and not is_string(p.node))
        own = [each.text for each in written if (each.node.type == "char") == is_a_letter]
        return (
            [*own[:3], *self.letters, "'\\0'", *own[3:]]
            if is_a_letter
            else ["0", "1", *own[:4], "-1", "2", *self.macros, *own[4:]]
        )

    def limit(self, place: Component, term: Term) -> Options:
        """A constant that could end a range, or be a factor or a divisor."""
        return (each for each in self.constant(place, term) if each not in ("0", "1", "-1"))

    def given(self, place: Component, term: Term) -> Options:
        """The numbers of the first failing input."""
        return (word for word in self.words[0][:12] if LITERAL.fullmatch(word) and len(word) < 10)

    def expected(self, place: Component, term: Term) -> Options:
        return {f"{miss.wanted:.15g}": None for miss in self.misses[:2]}

    def near(self, place: Component, term: Term) -> Options:
        if re.fullmatch(r"0[xX][0-9a-fA-F]{1,15}", term.text):
            bits = int(term.text, 16)
            return (
                f"0x{each:X}" for each in (bits << 1, bits >> 1, bits << 4 | 0xF, bits >> 4, bits + 1, max(bits - 1, 0))
            )
        if not (number := LITERAL.fullmatch(term.text.rstrip("fFlLuU"))):
            return ()
        value = float(number[0]) if number[1] else int(number[0])
        if isinstance(value, float):
            return [*["3.141592653589793"] * (3.1 < value < 3.2), *(_real(value * each) for each in (10, 0.1, 0.001))]
        unit, suffix = 10 ** (len(str(value)) - 1), term.text.removeprefix(number[0])
        others = [value + 2, value - 2, *([value * 2, value // 2, value // 10] * (value > 3))]
        others += [value + step for step in (unit, -unit, unit // 2, -unit // 2) if value > 10 and not value % 5]
        return (f"{each}{suffix}" for each in others)

    def more(self, place: Component, term: Term) -> Options:
        return self._computed(term, lambda value: value + 1)

    def less(self, place: Component, term: Term) -> Options:
        return self._computed(term, lambda value: value - 1)

    def larger(self, place: Component, term: Term) -> Options:
        return chain(*(self._computed(term, lambda value, by=by: value * by) for by in (10, 100, 1000)))  # type: ignore[misc]

    def decimal(self, place: Component, term: Term) -> Options:
        return [term.text.lstrip("0")]

    def real(self, place: Component, term: Term) -> Options:
        return [f"{term.text}.0"] * term.text.isdecimal()

    def _computed(self, term: Term, change: Callable[[int], int]) -> list[str]:
        number = re.fullmatch(r"(0|[1-9][0-9]{0,16})([uUlL]*)", term.text)
        return [f"{change(int(number[1]))}{number[2]}"] if number else []

    def solved(self, place: Component, term: Term) -> Options:
        """The value with which the first wrong number is right, if this is a factor, a divisor or a term of it."""
        if not LITERAL.fullmatch(term.text or "1") or not self.misses:
            return
        old, miss = float(term.text or 1), max(self.misses, key=lambda miss: abs(miss.wanted))
        ratio = miss.wanted / miss.got if miss.got and miss.wanted else 0
        sums = [old + miss.wanted - miss.got, old - miss.wanted + miss.got] * bool(term.text)
        for digits, value in product((3, 5), [old * ratio, old / ratio, *sums] if ratio else sums):
            if 1e-6 < value < 1e9:
                rounded = round(value, max(digits - 1 - math.floor(math.log10(value)), 0))
                yield f"{rounded:.0f}" if rounded == int(rounded) and "." not in term.text else _real(rounded)


def _real(value: float) -> str:
    text = f"{value:.12f}".rstrip("0")
    return text + "0" * text.endswith(".")
