"""Any short statement at a gap: an assignment, or a jump or a verdict under a test.

Each guess has an *oddness*, about the log odds against it. Near terms and plain operators are less odd, and least of
all is what ends an anomaly: a variable that never changes, a value that nothing uses, a loop whose test stays the same.
"""

import math
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from pycparser import c_ast

from cfc import tuning
from cfc.edits.doubts import Reads
from cfc.edits.editor import Edit, Editor
from cfc.edits.formulas import formulas
from cfc.edits.kinds.formats import printing
from cfc.edits.layout import inserted
from cfc.edits.surroundings import Surroundings
from cfc.edits.terms import CHARACTER, INTEGER, NUMBERS, REAL, Term
from cfc.edits.traits import TRAITS
from cfc.frontends.c.gaps import LOOPS
from cfc.frontends.c.tree import INPUT_FUNCTIONS, called_name, descendants
from cfc.ir.components import Component

from . import sketches

# The oddness of each part of a statement,
_OPERATORS = {"=": 0.0, "+=": 0.5, "-=": 0.8, "*=": 1.0, "/=": 1.0, "%=": 2.0, "<": 1.2, ">": 1.2}
_CONSTANTS = {("=", "0"): 0.0, ("=", "1"): 0.5, ("=", "-1"): 1.5, ("+=", "1"): -0.5, ("-=", "1"): -0.3}
_CONSTANTS |= dict.fromkeys((("+=", "2"), ("*=", "2"), ("/=", "2"), ("*=", "10"), ("/=", "10"), ("*=", "-1")), 1.0)
_RELATIONS = {"==": 0.0, "!=": 0.4, "<": 0.5, ">": 0.5, "<=": 0.7, ">=": 0.7}
_A_TERM, _A_NEW_TERM, _MIXED_SORTS, _A_GUARD, _A_COUNTER = 0.5, 1.3, 1.0, 1.5, 1.5
_A_FORMULA, _A_SIZE, _AN_ODD_PLACE = 0.8, 0.6, 0.6
# and of ending each anomaly.
_STALLED, _STUCK, _IDLE, _ABOUT_TO_BE_LOST = -2.0, -1.5, -2.5, -0.5
# A loop is mostly stepped last, even where that could be done sooner.
_END_OF_A_TURN = -0.5
_POINTER, _STEPS = "void *", (("+=", "1"), ("-=", "1"))
# The oddness of each operator with a value.
_Ways = dict[tuple[str, str], float]


class Guess(NamedTuple):
    """`statement` is what `sketch` does if its number is `picked`."""

    oddness: float
    sketch: Edit
    picked: int
    kind: str
    statement: str
    ends_an_anomaly: bool = False

    @property
    def likelihood(self) -> int:
        return TRAITS[self.kind].likelihood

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


def base_cases(editor: Editor, component: Component) -> Iterator[Guess]:
    """At the start of a function that lacks one."""
    if editor.syntax.origins[component].following in editor.uses.without_a_base_case:
        yield from _Place(editor, component, set()).guards()


def special_cases(editor: Editor, component: Component) -> Iterator[Guess]:
    """Under a test, the message that the program never spells, and mostly a jump."""
    if message := editor.unknown_message:
        yield from _Place(editor, component, set()).special_cases(message)


class _Place:
    def __init__(self, editor: Editor, component: Component, idle: set[str]) -> None:
        self.editor = editor
        self.component = component
        self.idle = idle
        self.around = Surroundings(editor, component)
        self.gap = self.around.gap
        self.terms = editor.scope.every(component)
        self.formulas = formulas(editor, component)[: tuning.MOST_TESTED // 2]

    def assignments(self, type: str, targets: list[Term], sources: list[Term]) -> Iterator[Guess]:
        if not (targets := _nearest(targets)):
            return
        operators = ["="] if type == _POINTER else [each for each in _OPERATORS if (type, each) != ("double", "%=")]
        constants = {("=", "0"): 0.0} if type == _POINTER else _CONSTANTS | self._limits()
        # A flag is for testing.
        values = self._values(_nearest([term for term in sources if not self._is_an_idle_flag(term)]))
        if type != _POINTER:
            computed = [term for term in self.formulas if term.sort != REAL or type == "double"]
            values |= {term: _A_FORMULA + math.log(1 + rank) / 2 for rank, term in enumerate(computed)}
        texts = [*(term.text for term in values), *(number for _, number in constants)]
        sketch = sketches.Assignment(type, (term.text for term in targets), operators, texts)
        edit = self._as_edit(sketch)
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
                usual = operators if source.root else operators[:2]
                ways |= {(each, source.text): oddness + _MIXED_SORTS * (not is_alike) for each in usual}
        return ways

    def guards(self) -> Iterator[Guess]:
        terms = [term for term in self.terms if not term.is_new and term.sort != REAL][: tuning.MOST_TESTED]
        kind = "base case" if self.gap.following in self.editor.uses.without_a_base_case else "exception"
        return self._under_tests(kind, "long long", terms, self._jumps() | self._verdicts())

    def special_cases(self, message: bytes) -> Iterator[Guess]:
        """A check belongs where its values have just come in."""
        previous = self.gap.previous
        is_due = previous is None or isinstance(previous, c_ast.Decl) or called_name(previous) in INPUT_FUNCTIONS
        jumps = dict.fromkeys(self._jumps(), 0.0) | ({"return 1;": 1.0} if self.component.function == "main" else {})
        here, call = _AN_ODD_PLACE * (not is_due), printing(message)
        actions = {f"{{ {call} {jump} }}": here + oddness for jump, oddness in jumps.items()} | {call: here + 0.5}
        # A number may as well be computed.
        kind = "print for a case" if message.strip() == b"-1" else "special case"
        # What only the missing check would have named is no odder than the rest.
        return self._under_tests(kind, "double", [t._replace(is_new=False) for t in _nearest(self.terms)], actions)

    def _under_tests(self, kind: str, type: str, terms: list[Term], actions: dict[str, float]) -> Iterator[Guess]:
        values = self._values(terms)
        if not actions or not values:
            return
        spelled = {term: term.text if term.sort in NUMBERS else f"({term.text} != 0)" for term in values}
        constants = {"0": 0.0, "1": _CONSTANTS["=", "1"]} | dict.fromkeys(self._sizes(), _A_SIZE)
        sketch = sketches.Guard(type, [*spelled.values(), *constants], _RELATIONS, actions)
        edit = self._as_edit(sketch)
        for rank, left in enumerate(values):
            is_pointer = left.sort not in NUMBERS
            rights = {"0": -1.0} if is_pointer else dict(constants)
            rights |= {r.text: values[r] for r in terms[:rank] if r.sort == left.sort and not is_pointer}
            for right, relation, action in product(rights, ["=="] if is_pointer else _RELATIONS, actions):
                total = _A_GUARD + values[left] - _A_TERM + _RELATIONS[relation] + rights[right] + actions[action]
                statement = f"if ({left.text} {relation} {'NULL' if is_pointer else right}) {action}"
                picked = sketch.picked(spelled[left], relation, right, action)
                yield Guess(total, edit, picked, kind, statement)

    def _as_edit(self, sketch: sketches.Sketch) -> Edit:
        return Edit(self.component, "assignment", self.component.span, "", steps=((self.gap.site, sketch.text),))

    def _values(self, terms: list[Term]) -> dict[Term, float]:
        lost = self.around.about_to_be_lost
        return {
            term: _A_TERM
            + _far(rank, term)
            + _IDLE * (term.text in self.idle)
            + _ABOUT_TO_BE_LOST * (term.text in lost)
            for rank, term in enumerate(terms)
        }

    def _sizes(self) -> list[str]:
        return [size for size in self.editor.sizes if size in self.editor.macros][:2]

    def _limits(self) -> _Ways:
        """A value may have to stay above zero, or to stop at the number that every failing test wants."""
        return {(">", "0"): 0.0} | {
            (side, number): 0.5 for number in self.editor.symptoms.wanted_by_all for side in "<>"
        }

    def _jumps(self) -> dict[str, float]:
        """Each with its oddness. A test that leaves mostly opens its block, and seldom leaves `main`."""
        editor, gap, function = self.editor, self.gap, self.component.function
        late = float(gap.previous is not None and not isinstance(gap.previous, c_ast.Decl))
        jumps = {"break;": late / 2, **({"continue;": late} if gap.following else {})} if self.around.loops else {}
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

    def _verdicts(self) -> dict[str, float]:
        """What a flag is set to once a loop has ended."""
        given = self.editor.uses.values_given
        flags = (term for term in self.terms if given[term.text] == {"0", "1"} and self.around.may_be_read(term))
        is_due = isinstance(self.gap.previous, LOOPS)
        return {f"{flag.text} = {value};": 0.0 for flag in islice(flags, 2 * is_due) for value in "01"}

    def _is_an_idle_flag(self, term: Term) -> bool:
        return term.text in self.idle and self.editor.uses.values_given[term.text] == {"0", "1"}

    def _role(self, target: Term, rank: int) -> tuple[str, float]:
        """The kind of edit that assigns to it, and its oddness."""
        if target.text in self.around.stalled:
            return "step", _STALLED
        uses = self.editor.uses
        part = target.text.rpartition(".")[2].rpartition("->")[2].partition("[")[0]
        if uses.is_stuck(target.text) or part in uses.never_filled or target.text[1:] in uses.ignored_pointers:
            return "first change", _STUCK
        return "assignment", _far(rank, target) + _A_COUNTER * (target.text in self.around.counters)


def _nearest(terms: list[Term]) -> list[Term]:
    named, new = ([term for term in terms if term.is_new == is_new] for is_new in (False, True))
    return named[: tuning.MOST_SUBSTITUTES] + new[: tuning.MOST_TESTED]


def _far(rank: int, term: Term) -> float:
    return _A_NEW_TERM if term.is_new else math.log(1 + rank) / 2


def _assignment(target: Term, operator: str, value: str) -> str:
    if operator in ("<", ">"):
        is_a_limit = value.isdecimal()
        test = (
            f"{target.text} {'<>'.replace(operator, '')} {value}" if is_a_limit else f"{value} {operator} {target.text}"
        )
        return f"if ({test}) {target.text} = {value};"
    if (operator, value) in _STEPS:
        return f"({target.text}){operator[0] * 2};" if target.text[0] == "*" else f"{target.text}{operator[0] * 2};"
    zero = {CHARACTER: r"'\0'", INTEGER: "0", REAL: "0"}.get(target.sort, "NULL")
    return f"{target.text} {operator} {zero if value == '0' else value};"
