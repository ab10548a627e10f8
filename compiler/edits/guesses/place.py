"""What all guesses share.

Each guess has an *oddness*, about the log odds against it. Near terms and plain operators are less odd, and least of
all is what ends an anomaly: a variable that never changes, a value that nothing uses, a loop whose test stays the same.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserted
from cfc.edits.surroundings import Surroundings
from cfc.edits.terms import Term
from cfc.edits.traits import TRAITS
from cfc.ir.components import Component

from .sketches import Sketch

# The oddness of a term as a value, and of one that the function does not have yet,
A_TERM, _A_NEW_TERM = 0.5, 1.3
# and what it loses if nothing uses it, or if the next statement overwrites it.
_IDLE, _ABOUT_TO_BE_LOST = -2.5, -0.5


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


class Place:
    """A gap. `idle` are the variables whose values nothing uses."""

    def __init__(self, editor: Editor, component: Component, idle: Collection[str] = ()) -> None:
        self.editor = editor
        self.component = component
        self.idle = idle
        self.around = Surroundings(editor, component)
        self.gap = self.around.gap
        self.terms = editor.scope.every(component)

    def as_edit(self, sketch: Sketch) -> Edit:
        return Edit(self.component, "assignment", self.component.span, "", steps=((self.gap.site, sketch.text),))

    def values(self, terms: list[Term]) -> dict[Term, float]:
        lost = self.around.about_to_be_lost
        return {
            term: A_TERM + far(rank, term) + _IDLE * (term.text in self.idle) + _ABOUT_TO_BE_LOST * (term.text in lost)
            for rank, term in enumerate(terms)
        }


def nearest(terms: list[Term]) -> list[Term]:
    named, new = ([term for term in terms if term.is_new == is_new] for is_new in (False, True))
    return named[: tuning.MOST_SUBSTITUTES] + new[: tuning.MOST_TESTED]


def far(rank: int, term: Term) -> float:
    return _A_NEW_TERM if term.is_new else math.log(1 + rank) / 2
