"""One line on what a diagnosed component did, and what it would have had to do."""

from collections.abc import Sequence

from .ir.components import Kind
from .ir.types import Number
from .report import Suspect

_NOUNS = {Kind.RETURN: "this returns", Kind.CALL: "this call passes", Kind.CONSTANT: "this constant is"}


def ordinal(number: int) -> str:
    return f"{number}{'th' if 10 < number % 100 < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def deviation(test: str, suspect: Suspect, actual: Sequence[Number | None], wanted: Sequence[Number]) -> str | None:
    """From the values that a component gave in the failing run (None if undefined) and in a passing one."""
    index = next((n for n, (had, needs) in enumerate(zip(actual, wanted, strict=False)) if had != needs), None)
    if index is None:
        return None
    had, needs = actual[index], wanted[index]
    when = f" the {ordinal(index + 1)} time" if len(actual) > 1 else ""
    if suspect.kind == Kind.CONDITION and {had, needs} == {0, 1}:
        truth = ("false", "true")
        return f"in {test} this condition is {truth[bool(had)]}{when}; the test passes if it is {truth[bool(needs)]}"
    did = _NOUNS.get(Kind(suspect.kind), "this gives")
    return f"in {test} {did} {'no value' if had is None else _shown(had)}{when}; the test passes with {_shown(needs)}"


def _shown(value: Number) -> str:
    return f"{value:g}" if isinstance(value, float) else str(int(value))


def combined(parts: Sequence[tuple[Suspect, str | None]]) -> str | None:
    """The line of a whole diagnosis, from those of its components."""
    if len(parts) == 1:
        return parts[0][1]
    told = [(suspect, why.replace("the test passes", "it helps")) for suspect, why in parts if why][:3]
    return (
        "; ".join(
            f"{suspect.name if suspect.kind == Kind.GATE else f'line {suspect.line}'}: {why}" for suspect, why in told
        )
        or None
    )
