"""The sentences on what a diagnosed component did, and with what change the test passes."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from . import tuning
from .ir.components import PRINTING, Kind
from .ir.types import Number, to_single
from .report import Suspect

_NOUNS = {Kind.RETURN: "returns", Kind.CALL: "passes", Kind.CONSTANT: "is"}
_SUBJECTS = {
    Kind.CONDITION: "this condition",
    Kind.CALL: "this call",
    Kind.CONSTANT: "this constant",
    Kind.GATE: "this gate",
}


class Change(NamedTuple):
    """How a component first differs in a passing run, at an `execution` that is None if there is only one.

    It `had` a value, or None for no value, and differs `later` times more, or an unknown number if that is None.
    """

    suspect: Suspect
    execution: int | None = None
    had: Number | None = None
    wanted: Number | None = None
    later: int | None = 0
    is_left_out: bool = False
    is_truth: bool = False
    variable: str = ""

    @property
    def when(self) -> str:
        return "" if self.execution is None else f" the {ordinal(self.execution + 1)} time"

    @property
    def and_later(self) -> str:
        if self.later is None:
            return ", with more changes later as needed"
        return f", and changes {self.later} later time{'s' * (self.later > 1)} too" if self.later else ""

    def does(self, value: Number | None) -> str:
        if self.is_truth:
            return "cannot be decided" if value is None else f"is {'true' if value else 'false'}"
        if self.variable and value is not None:
            return f"sets `{self.variable}` to {shown(value)}"
        return f"{_NOUNS.get(Kind(self.suspect.kind), 'gives')} {'no value' if value is None else shown(value)}"


def ordinal(number: int) -> str:
    return f"{number}{'th' if 10 < number % 100 < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def shown(value: Number) -> str:
    """With all the digits that tell a float from its neighbours, unless few will do."""
    if math.isnan(value):
        return "a value that is not a number (NaN)"
    if isinstance(value, float):
        brief = float(f"{value:g}")
        return f"{value:g}" if value in (brief, to_single(brief)) else f"about {value:.9g}"
    return str(int(value))


def called(test: str) -> str:
    """In a sentence, a bare number would be read as a value."""
    return f"test {test}" if test.isdigit() else test


def alone(test: str, change: Change) -> str:
    test = called(test)
    subject = _SUBJECTS.get(Kind(change.suspect.kind), "this")
    if change.suspect.kind in (Kind.CONDITION, Kind.RETURN) and re.fullmatch(r"[^\n`}]{1,40}", change.suspect.text):
        subject = (
            f"`{change.suspect.text}`" if change.suspect.kind == Kind.CONDITION else f"`{change.suspect.function}`"
        )
    if change.wanted is None:
        return f"{test} passes if this is left out{change.when}{change.and_later}"
    then = " then" * (change.later != 0)
    instead = f"if it {change.does(change.wanted)}" if change.is_truth else f"with {shown(change.wanted)}"
    return (
        f"in {test} {subject} {change.does(change.had)}{change.when}; the test passes {instead}{then}{change.and_later}"
    )


def together(test: str, changes: Sequence[Change]) -> str:
    parts = []
    for change in changes[: tuning.CHANGES_TOLD]:
        suspect = change.suspect
        if change.is_left_out:
            does = "is left out"
        elif change.wanted is not None:
            does = change.does(change.wanted)
        else:
            does = "prints other text" if suspect.kind in PRINTING else "does something else"
        subject = suspect.name if suspect.kind == Kind.GATE else f"line {suspect.line}"
        parts.append(f"{subject} {does}{change.when}{'' if change.later == 0 else ' (and changes later too)'}")
    if rest := len(changes) - len(parts):
        parts.append(f"{rest} more change{'s' * (rest == 1)}")
    return f"{called(test)} passes if {', '.join(parts[:-1])}{' and ' * (len(parts) > 1)}{parts[-1]}"
