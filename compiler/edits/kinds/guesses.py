"""Any short statement at a gap: an assignment, or a jump under a test.

Each guess has an *oddness*, about the log odds against it. Near terms and plain operators are less odd, and least of
all is what ends an anomaly: a variable that never changes, a value that nothing uses, a loop whose test stays the same.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from pycparser import c_ast

from cfc import tuning
from cfc.edits.doubts import Reads
from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserted
from cfc.edits.terms import CHARACTER, INTEGER, NUMBERS, REAL, Term
from cfc.edits.uses import names_in
from cfc.frontends.c.gaps import JUMPS, LOOPS, Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import called_name, descendants
from cfc.ir.components import Component

from . import sketches

# The oddness of each part of a statement,
_OPERATORS = {"=": 0.0, "+=": 0.5, "-=": 0.8, "*=": 1.0, "/=": 1.0, "%=": 1.5}
_CONSTANTS = {("=", "0"): 0.0, ("=", "1"): 0.5, ("=", "-1"): 1.5, ("+=", "1"): -0.5, ("-=", "1"): -0.3}
_CONSTANTS |= dict.fromkeys((("+=", "2"), ("*=", "2"), ("/=", "2"), ("*=", "10"), ("/=", "10"), ("*=", "-1")), 1.0)
_RELATIONS = {"==": 0.0, "!=": 0.4, "<": 0.5, ">": 0.5, "<=": 0.7, ">=": 0.7}
_A_TERM, _A_NEW_TERM, _MIXED_SORTS, _A_GUARD, _A_COUNTER = 0.5, 1.3, 1.0, 1.5, 1.5
# and of ending each anomaly.
_STALLED, _STUCK, _IDLE, _ABOUT_TO_BE_LOST = -2.0, -1.5, -2.5, -0.5
_POINTER = "void *"


class Guess(NamedTuple):
    """`statement` is what `sketch` does if its number is `picked`."""

    oddness: float
    sketch: Edit
    picked: int
    kind: str
    statement: str

    def as_edit(self, editor: Editor) -> Edit:
        component, syntax = self.sketch.component, editor.syntax
        return Edit(component, self.kind, *inserted(syntax, syntax.origins[component], self.statement))


def guesses(editor: Editor, reads: Reads, component: Component) -> Iterator[Guess]:
    place = _Place(editor, component, set(reads.idle(component)))
    integers, reals = ([t for t in place.terms if t.sort in sorts] for sorts in ((INTEGER, CHARACTER), [REAL]))
    pointers = [term for term in place.terms if term.sort not in NUMBERS]
    yield from place.assignments("long long", integers, integers)
    yield from place.assignments("double", reals, [term for term in place.terms if term.sort in NUMBERS])
    yield from place.assignments(_POINTER, pointers, pointers)
    yield from place.guards()


class _Place:
    """Of what its loop tests, `stalled` never changes there, and `stepped` could well be stepped in this block."""

    def __init__(self, editor: Editor, component: Component, idle: set[str]) -> None:
        self.editor = editor
        self.component = component
        self.idle = idle
        gap: Gap = editor.syntax.origins[component]
        self.gap = gap
        self.terms = editor.scope.every(component)
        self.loops = [node for node in gap.around if isinstance(node, LOOPS)]
        self.counters = {
            name for loop in self.loops if getattr(loop, "next", None) for name in editor.written(loop.next)
        }
        loop: Node = self.loops[-1] if self.loops else None
        tested = editor.terms_in(component, loop.cond) if loop else []
        is_endless = tested and editor.uses.changed_in(list(descendants(loop))).isdisjoint(names_in(loop.cond))
        self.stalled = tested if is_endless else []
        self.stepped = tested if loop and gap.around[-1] is loop.stmt and not getattr(loop, "next", None) else []
        start = editor.syntax.extent(self.loops[0])[0] if self.loops else gap.token
        named = (node for node in descendants(gap.around[0]) if isinstance(node, c_ast.ID))
        self.read_later = {node.name for node in named if editor.syntax.extent(node)[0] >= start}
        self.read_later |= {node.name for node in editor.scope.shared}
        previous = list(descendants(gap.previous)) if gap.previous is not None else []
        self.follows_a_barrier = not previous or any(
            isinstance(node, JUMPS) or called_name(node) in editor.functions for node in previous
        )
        self.just_changed = editor.uses.changed_in(previous)
        self.just_named = names_in(gap.previous) | self.just_changed

    def assignments(self, type: str, targets: list[Term], sources: list[Term]) -> Iterator[Guess]:
        if not (targets := _nearest(targets)):
            return
        operators = ["="] if type == _POINTER else [each for each in _OPERATORS if (type, each) != ("double", "%=")]
        constants = {("=", "0"): 0.0} if type == _POINTER else _CONSTANTS
        # A flag is for testing.
        values = self._values(_nearest([term for term in sources if not self._is_an_idle_flag(term)]))
        texts = [*(term.text for term in values), *(number for _, number in constants)]
        sketch = sketches.Assignment(type, (term.text for term in targets), operators, texts)
        edit = self._as_edit(sketch)
        for rank, target in enumerate(filter(self._is_live, targets)):
            role, own = self._role(target, rank)
            ways = dict(constants) if self._is_first_place(target, target) else {}
            for source, oddness in values.items():
                is_alike = source.sort == target.sort
                if source != target and (is_alike or type != _POINTER) and self._is_first_place(target, source):
                    ways |= {(each, source.text): oddness + _MIXED_SORTS * (not is_alike) for each in operators}
            for (operator, value), oddness in ways.items():
                total = own + _OPERATORS[operator] + oddness
                kind = role if total <= tuning.ODDNESS_OF_A_LIKELY_GUESS else "assignment"
                kind = "step" if value == "1" and operator in ("+=", "-=") and target.text in self.stepped else kind
                picked = sketch.picked(target.text, operator, value)
                yield Guess(total, edit, picked, kind, _assignment(target, operator, value))

    def guards(self) -> Iterator[Guess]:
        jumps = self._jumps()
        values = self._values(
            [term for term in self.terms if not term.is_new and term.sort != REAL][: tuning.MOST_TESTED]
        )
        if not jumps or not values:
            return
        spelled = {term: term.text if term.sort in NUMBERS else f"({term.text} != 0)" for term in values}
        sketch = sketches.Guard([*spelled.values(), "0"], _RELATIONS, jumps)
        edit, terms = self._as_edit(sketch), list(values)
        for rank, left in enumerate(terms):
            is_pointer = left.sort not in NUMBERS
            rights = {"0": -1.0 * is_pointer}
            rights |= {
                right.text: values[right] for right in terms[:rank] if right.sort == left.sort and not is_pointer
            }
            for right, relation, jump in product(rights, ["=="] if is_pointer else _RELATIONS, jumps):
                total = _A_GUARD + values[left] - _A_TERM + _RELATIONS[relation] + rights[right] + jumps[jump]
                statement = f"if ({left.text} {relation} {'NULL' if is_pointer else right}) {jump}"
                yield Guess(total, edit, sketch.picked(spelled[left], relation, right, jump), "exception", statement)

    def _as_edit(self, sketch: sketches.Sketch) -> Edit:
        return Edit(self.component, "assignment", self.component.span, "", steps=((self.gap.site, sketch.text),))

    def _values(self, terms: list[Term]) -> dict[Term, float]:
        following = self.gap.following
        lost = self.editor.written(following) if isinstance(following, c_ast.Assignment) else []
        return {
            term: _A_TERM
            + _far(rank, term)
            + _IDLE * (term.text in self.idle)
            + _ABOUT_TO_BE_LOST * (term.text in lost)
            for rank, term in enumerate(terms)
        }

    def _jumps(self) -> dict[str, float]:
        """Each with its oddness. A test that leaves mostly opens its block, and seldom leaves `main`."""
        editor, gap, function = self.editor, self.gap, self.component.function
        late = float(gap.previous is not None and not isinstance(gap.previous, c_ast.Decl))
        jumps = {"break;": late / 2, **({"continue;": late} if gap.following else {})} if self.loops else {}
        if editor.is_void(function):
            jumps["return;"] = late
        elif result := editor.scope.result_of(function):
            jumps["return 0;" if result in NUMBERS else "return NULL;"] = late + (function == "main")
            jumps |= {"return 1;": late + 0.5} if result in NUMBERS and function != "main" else {}
            returned = (
                editor.text(n.expr) for n in descendants(gap.around[0]) if isinstance(n, c_ast.Return) and n.expr
            )
            jumps |= {f"return {text};": late for text in returned if text in (term.text for term in self.terms)}
        return jumps

    def _is_an_idle_flag(self, term: Term) -> bool:
        return term.text in self.idle and self.editor.uses.values_given[term.text] == {"0", "1"}

    def _is_live(self, term: Term) -> bool:
        """A part of something may be read through another name."""
        return term.text not in self.idle and (term.root in self.read_later or term.text != term.root)

    def _is_first_place(self, target: Term, source: Term) -> bool:
        """Otherwise the statement does the same one gap earlier."""
        if self.follows_a_barrier or target.root in self.just_named:
            return True
        return not self.just_changed.isdisjoint(target.names | source.names)

    def _role(self, target: Term, rank: int) -> tuple[str, float]:
        """The kind of edit that assigns to it, and its oddness."""
        if target.text in self.stalled:
            return "step", _STALLED
        if self.editor.uses.is_stuck(target.text):
            return "first change", _STUCK
        return "assignment", _far(rank, target) + _A_COUNTER * (target.text in self.counters)


def _nearest(terms: list[Term]) -> list[Term]:
    named, new = ([term for term in terms if term.is_new == is_new] for is_new in (False, True))
    return named[: tuning.MOST_SUBSTITUTES] + new[: tuning.MOST_TESTED]


def _far(rank: int, term: Term) -> float:
    return _A_NEW_TERM if term.is_new else math.log(1 + rank) / 2


def _assignment(target: Term, operator: str, value: str) -> str:
    if value == "1" and operator in ("+=", "-="):
        return f"({target.text}){operator[0] * 2};" if target.text[0] == "*" else f"{target.text}{operator[0] * 2};"
    zero = {CHARACTER: r"'\0'", INTEGER: "0", REAL: "0"}.get(target.sort, "NULL")
    return f"{target.text} {operator} {zero if value == '0' else value};"
