"""Guesses of the form `if (x < y)`, with a jump, a verdict or a message."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice, product

from pycparser import c_ast

from cfc import tuning
from cfc.edits.doubts import Reads
from cfc.edits.editor import Editor
from cfc.edits.kinds.formats import printing
from cfc.edits.terms import NUMBERS, REAL, Term
from cfc.edits.uses import names_in
from cfc.frontends.c.gaps import LOOPS
from cfc.frontends.c.tree import INPUT_FUNCTIONS, called_name, descendants
from cfc.ir.components import Component

from . import sketches
from .place import A_TERM, Guess, Place, nearest

# The oddness of each part of a test, of a check far from where its values come in, and of an edge case's subject.
_RELATIONS = {"==": 0.0, "!=": 0.4, "<": 0.5, ">": 0.5, "<=": 0.7, ">=": 0.7}
_NUMBERS = {"0": 0.0, "1": 0.5}
_A_GUARD, _A_SIZE, _AN_ODD_PLACE, _AN_EDGE = 1.5, 0.6, 0.6, -0.8


def guards(editor: Editor, reads: Reads, component: Component) -> Iterator[Guess]:
    return _Guards(editor, component, set(reads.idle(component))).guards()


def base_cases(editor: Editor, component: Component) -> Iterator[Guess]:
    """At the start of a function that lacks one."""
    if editor.syntax.origins[component].following in editor.uses.without_a_base_case:
        yield from _Guards(editor, component).guards()


def special_cases(editor: Editor, component: Component) -> Iterator[Guess]:
    """Under a test, the message that the program never spells, and mostly a jump."""
    if message := editor.unknown_message:
        yield from _Guards(editor, component).special_cases(message)


class _Guards(Place):
    def guards(self) -> Iterator[Guess]:
        terms = [term for term in self.terms if not term.is_new and term.sort != REAL][: tuning.MOST_TESTED]
        kind = "base case" if self.gap.following in self.editor.uses.without_a_base_case else "exception"
        return self._under_tests(kind, "long long", terms, self._jumps() | self._verdicts())

    def special_cases(self, message: bytes) -> Iterator[Guess]:
        """A check belongs where its values have just come in."""
        is_due = self.gap.opens_its_block or called_name(self.gap.previous) in INPUT_FUNCTIONS
        jumps = dict.fromkeys(self._jumps(), 0.0) | ({"return 1;": 1.0} if self.component.function == "main" else {})
        here, call = _AN_ODD_PLACE * (not is_due), printing(message)
        actions = {f"{{ {call} {jump} }}": here + oddness for jump, oddness in jumps.items()} | {call: here + 0.5}
        # A number may as well be computed.
        kind = "print for a case" if message.strip() == b"-1" else "special case"
        # What only the missing check would have named is no odder than the rest.
        return self._under_tests(kind, "double", [t._replace(is_new=False) for t in nearest(self.terms)], actions)

    def _under_tests(self, kind: str, type: str, terms: list[Term], actions: dict[str, float]) -> Iterator[Guess]:
        values = self.values(terms)
        if not actions or not values:
            return
        spelled = {term: term.text if term.sort in NUMBERS else f"({term.text} != 0)" for term in values}
        constants = _NUMBERS | dict.fromkeys(self.editor.named_sizes[:2], _A_SIZE)
        sketch = sketches.Guard(type, [*spelled.values(), *constants], _RELATIONS, actions)
        edit = self.as_edit(sketch)
        for rank, left in enumerate(values):
            is_pointer, is_arriving = left.sort not in NUMBERS, kind == "exception" and left.text in self._arriving
            rights = {"0": -1.0} if is_pointer else dict(constants)
            rights |= {r.text: values[r] for r in terms[:rank] if r.sort == left.sort and not is_pointer}
            for right, relation, action in product(rights, ["=="] if is_pointer else _RELATIONS, actions):
                is_an_edge = is_arriving and right in _NUMBERS and relation in ("==", "<", "<=")
                subject = _AN_EDGE if is_an_edge else values[left] - A_TERM
                total = _A_GUARD + subject + _RELATIONS[relation] + rights[right] + actions[action]
                statement = f"if ({left.text} {relation} {'NULL' if is_pointer else right}) {action}"
                picked = sketch.picked(spelled[left], relation, right, action)
                yield Guess(total, edit, picked, "edge case" if is_an_edge else kind, statement)

    @cached_property
    def _arriving(self) -> set[str]:
        """What a function or a loop's turn is about, if the gap opens that: its parameters, or its element."""
        if self.gap.opens_a_function:
            return set(self.editor.parameters(self.component))
        if not self.gap.opens_its_block or self.gap.around[-2] is not self.around.loop:
            return set()
        tested = names_in(self.around.loop.cond) & self.around.counters
        return {term.text for term in self.terms if term.text != term.root and term.names - {term.root} == tested}

    def _jumps(self) -> dict[str, float]:
        """Each with its oddness. A test that leaves mostly opens its block, and seldom leaves `main`."""
        editor, gap, function = self.editor, self.gap, self.component.function
        late = float(not gap.opens_its_block)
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
