"""The value that a constant must have for the first wrong number to be right, if that follows it in a straight line.

One run with another value gives the slope. The other tests decide whether the result is more than a fit.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pycparser import c_ast

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.editor import Edit, Editor
from cfc.frontends.c.tree import RELATIONS, descendants
from cfc.ir.components import Component, Kind
from cfc.problems.programs.steering import Miss, miss_of

if TYPE_CHECKING:
    from .trials import Fixer


class _Probe(NamedTuple):
    """The `edit` has a `{}` for the constant, which is now `old`."""

    edit: Edit
    old: float

    def with_value(self, text: str) -> Edit:
        return self.edit._replace(text=self.edit.text.replace("{}", text))


def solved_constants(fixer: "Fixer", components: Sequence[Component], deadline: Deadline) -> Iterator[list[Edit]]:
    """Nothing unless the failing tests want different numbers, since some constant suits any one."""
    misses = {miss_of(run): run for run in fixer.problem.shown_runs[: tuning.TESTS_TO_TRY]}
    if len({miss.wanted for miss in misses}) < 2 or any(miss.got is None for miss in misses):
        return
    # The largest error gives the most digits.
    miss = max(misses, key=lambda miss: miss.badness[-1])
    probes = [probe for kind in (_written, _left_out) for each in components for probe in kind(fixer.editor, each)]
    for probe in probes[: tuning.MOST_SOLVED]:
        # A small step crosses few thresholds, but is lost in whole numbers.
        new = probe.old * (1.125 if isinstance(miss.wanted, float) else 2)
        run = fixer.run_with(probe.with_value(f"{new:.15g}"), misses[miss], deadline)
        values = _solutions(probe.old, new, miss, miss_of(run)) if run else []
        yield [probe.with_value(text) for value in values for text in _rounded(value)]


def _written(editor: Editor, component: Component) -> Iterator[_Probe]:
    """One that is compared with has no slope."""
    edits = [Edit(component, "solved constant", component.span, "{}")] * (component.kind is Kind.CONSTANT)
    nodes = list(descendants(root)) if (root := editor.root(component)) is not None else []
    compared = {side for node in nodes if getattr(node, "op", "") in RELATIONS for side in node}
    numbers = (node for node in nodes if isinstance(node, c_ast.Constant) and node not in compared)
    for edit in (*edits, *(editor.replacing(component, "solved constant", node, "{}") for node in numbers)):
        if (text := edit.span.text.rstrip("fF")).replace(".", "", 1).isdecimal() and float(text):
            yield _Probe(edit, float(text))


def _left_out(editor: Editor, component: Component) -> Iterator[_Probe]:
    """A factor of 1 on the last term of a value."""
    if component.kind in (Kind.ASSIGNMENT, Kind.INITIALISER, Kind.RETURN):
        term = getattr(root := editor.root(component), "rvalue", root)
        term = term.right if getattr(term, "op", "") in ("+", "-") and isinstance(term, c_ast.BinaryOp) else term
        if isinstance(term, c_ast.ID | c_ast.ArrayRef | c_ast.StructRef) or getattr(term, "op", "") in ("*", "/"):
            yield _Probe(editor.replacing(component, "solved factor", term, editor.text(term) + " * {}"), 1)


def _solutions(old: float, new: float, before: Miss, after: Miss) -> list[float]:
    """For a factor or a term, and for a divisor."""
    if before.got is None or before.wanted is None or after.got is None:
        return []
    if after.got == before.got or after.matched != before.matched:
        return []
    share = (before.wanted - before.got) / (after.got - before.got)
    inverse = 1 / old + share * (1 / new - 1 / old)
    return [old + share * (new - old), *([1 / inverse] if inverse else [])]


def _rounded(value: float) -> list[str]:
    """As a person would write it, shortest first."""
    if not 1e-6 < value < 1e12:
        return []
    first = -math.floor(math.log10(value))
    return list(
        dict.fromkeys(
            f"{round(value, places):.{max(places, 0)}f}" for places in range(first, first + tuning.DIGITS_SOLVED)
        )
    )
