"""Guesses of the form `x = y`, `x += y` and the like, or `if (y < x) x = y`."""

import math
from collections.abc import Iterator
from functools import cached_property

from cfc import tuning
from cfc.edits.doubts import Reads
from cfc.edits.editor import Editor
from cfc.edits.formulas import formulas
from cfc.edits.terms import CHARACTER, INTEGER, NUMBERS, REAL, Term
from cfc.ir.components import Component

from . import sketches
from .place import Guess, Place, far, nearest

# The oddness of each part of a statement,
_OPERATORS = {"=": 0.0, "+=": 0.5, "-=": 0.8, "*=": 1.0, "/=": 1.0, "%=": 2.0, "<": 1.2, ">": 1.2}
_CONSTANTS = {("=", "0"): 0.0, ("=", "1"): 0.5, ("=", "-1"): 1.5, ("+=", "1"): -0.5, ("-=", "1"): -0.3}
_CONSTANTS |= dict.fromkeys((("+=", "2"), ("*=", "2"), ("/=", "2"), ("*=", "10"), ("/=", "10"), ("*=", "-1")), 1.0)
_MIXED_SORTS, _A_COUNTER, _A_FORMULA = 1.0, 1.5, 0.8
# and of ending each anomaly.
_STALLED, _STUCK = -2.0, -1.5
# A loop is mostly stepped last, even where that could be done sooner.
_END_OF_A_TURN = -0.5
_FOR_A_FORMULA = ["=", "+="]
_POINTER, _STEPS = "void *", (("+=", "1"), ("-=", "1"))
# The oddness of each operator with a value.
_Ways = dict[tuple[str, str], float]


def assignments(editor: Editor, reads: Reads, component: Component) -> Iterator[Guess]:
    place = _Assignments(editor, component, set(reads.idle(component)))
    integers, reals = ([t for t in place.terms if t.sort in sorts] for sorts in ((INTEGER, CHARACTER), [REAL]))
    pointers = [term for term in place.terms if term.sort not in NUMBERS]
    yield from place.computed_in("long long", integers, integers)
    yield from place.computed_in("double", reals, [term for term in place.terms if term.sort in NUMBERS])
    yield from place.computed_in(_POINTER, pointers, pointers)


class _Assignments(Place):
    @cached_property
    def formulas(self) -> list[Term]:
        return formulas(self.editor, self.component)[: tuning.MOST_TESTED // 2]

    def computed_in(self, type: str, targets: list[Term], sources: list[Term]) -> Iterator[Guess]:
        if not (targets := nearest(targets)):
            return
        operators = ["="] if type == _POINTER else [each for each in _OPERATORS if (type, each) != ("double", "%=")]
        constants = {("=", "0"): 0.0} if type == _POINTER else _CONSTANTS | self._limits()
        # A flag is for testing.
        values = self.values(nearest([term for term in sources if not self._is_an_idle_flag(term)]))
        if type != _POINTER:
            computed = [term for term in self.formulas if term.sort != REAL or type == "double"]
            values |= {term: _A_FORMULA + math.log(1 + rank) / 2 for rank, term in enumerate(computed)}
        texts = [*(term.text for term in values), *(number for _, number in constants)]
        sketch = sketches.Assignment(type, (term.text for term in targets), operators, texts)
        edit = self.as_edit(sketch)
        live = [term for term in targets if term.text not in self.idle and self.around.may_be_read(term)]
        for rank, target in enumerate(live):
            role, own = self._role(target, rank)
            for (operator, value), oddness in self._ways(target, values, operators, constants).items():
                total = own + _OPERATORS[operator] + oddness
                is_likely = total <= tuning.ODDNESS_OF_A_LIKELY_GUESS
                is_a_step = (operator, value) in _STEPS and target.text in self.around.stepped
                kind = "step" if is_a_step else role if is_likely else "assignment"
                is_telling = kind == "first change" or (is_likely and value in self.idle)
                picked = sketch.picked(target.text, operator, value)
                yield Guess(total, edit, picked, kind, _assignment(target, operator, value), is_telling)

    def _ways(self, target: Term, values: dict[Term, float], operators: list[str], constants: _Ways) -> _Ways:
        """Leaves out what would do the same one gap earlier."""
        ways = dict(constants) if self.around.is_first_place(target, target) else {}
        if target.text in self.around.stepped and self.gap.following is None:
            ways |= {step: constants[step] + _END_OF_A_TURN for step in _STEPS if step in constants}
        for source, oddness in values.items():
            is_alike = source.sort == target.sort
            if source != target and (is_alike or source.sort in NUMBERS) and self.around.is_first_place(target, source):
                usual = operators if source.root else _FOR_A_FORMULA
                ways |= {(each, source.text): oddness + _MIXED_SORTS * (not is_alike) for each in usual}
        return ways

    def _limits(self) -> _Ways:
        """A value may have to stay above zero, or to stop at the number that every failing test wants."""
        wanted = self.editor.symptoms.wanted_by_all
        return {(">", "0"): 0.0} | {(side, number): 0.5 for number in wanted for side in "<>"}

    def _is_an_idle_flag(self, term: Term) -> bool:
        return term.text in self.idle and self.editor.uses.values_given[term.text] == {"0", "1"}

    def _never_changes(self, term: Term) -> bool:
        uses = self.editor.uses
        array_or_member = term.text.rpartition(".")[2].rpartition("->")[2].partition("[")[0]
        is_an_ignored_result = term.text == f"*{term.root}" and term.root in uses.ignored_pointers
        return uses.is_stuck(term.text) or array_or_member in uses.never_filled or is_an_ignored_result

    def _role(self, target: Term, rank: int) -> tuple[str, float]:
        """The kind of edit that assigns to it, and its oddness."""
        if target.text in self.around.stalled:
            return "step", _STALLED
        if self._never_changes(target):
            return "first change", _STUCK
        return "assignment", far(rank, target) + _A_COUNTER * (target.text in self.around.counters)


def _assignment(target: Term, operator: str, value: str) -> str:
    if operator in ("<", ">"):
        # A number reads better on the right.
        mirrored = ">" if operator == "<" else "<"
        test = f"{target.text} {mirrored} {value}" if value.isdecimal() else f"{value} {operator} {target.text}"
        return f"if ({test}) {target.text} = {value};"
    if (operator, value) in _STEPS:
        return f"({target.text}){operator[0] * 2};" if target.text[0] == "*" else f"{target.text}{operator[0] * 2};"
    zero = {CHARACTER: r"'\0'", INTEGER: "0", REAL: "0"}.get(target.sort, "NULL")
    return f"{target.text} {operator} {zero if value == '0' else value};"
