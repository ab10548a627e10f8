"""The value that a constant must have for the first wrong number to be right, if that follows it in a straight line.

One run with another value gives the slope. The other tests decide whether the result is more than a fit.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pycparser import c_ast

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.editor import Edit, Editor
from cfc.frontends.c.tree import RELATIONS, descendants
from cfc.ir.components import Component, Kind
from cfc.problems.programs.steering import Miss, miss_of

if TYPE_CHECKING:
    from .trials import Fixer


def solved_constants(fixer: "Fixer", components: Sequence[Component], deadline: Deadline) -> Iterator[list[Edit]]:
    """Nothing unless the failing tests want different numbers, since some constant suits any one."""
    misses = [miss_of(run) for run in fixer.problem.shown_runs[: tuning.TESTS_TO_TRY]]
    if len({miss.wanted for miss in misses}) < 2 or any(miss.got is None for miss in misses):
        return
    # The largest error gives the most digits.
    index = max(range(len(misses)), key=lambda index: misses[index].badness[-1])
    probes = [probe for component in components for probe in _probes(fixer.editor, component)][: tuning.MOST_SOLVED]
    for probe, run in zip(probes, fixer.runs_with(probes, fixer.problem.shown_runs[index], deadline), strict=False):
        values = (
            _solutions(float(probe.span.text.rstrip("fF")), float(probe.text), misses[index], miss_of(run))
            if run
            else []
        )
        yield [probe._replace(text=text) for value in values for text in _rounded(value)]


def _probes(editor: Editor, component: Component) -> Iterator[Edit]:
    """One that is compared with has no slope."""
    edits = [Edit(component, "solved constant", component.span, "")] * (component.kind is Kind.CONSTANT)
    nodes = list(descendants(root)) if (root := editor.root(component)) is not None else []
    compared = {side for node in nodes if getattr(node, "op", "") in RELATIONS for side in node}
    numbers = (node for node in nodes if isinstance(node, c_ast.Constant) and node not in compared)
    for edit in (*edits, *(editor.replacing(component, "solved constant", node, "") for node in numbers)):
        if (text := edit.span.text.rstrip("fF")).replace(".", "", 1).isdecimal() and float(text):
            yield edit._replace(text=str(2 * int(text)) if text.isdecimal() else repr(2 * float(text)))


def _solutions(old: float, new: float, before: Miss, after: Miss) -> list[float]:
    """For a factor or a term, and for a divisor."""
    if (
        before.got is None
        or before.wanted is None
        or after.got in (None, before.got)
        or after.matched != before.matched
    ):
        return []
    assert after.got is not None
    share = (before.wanted - before.got) / (after.got - before.got)
    inverse = 1 / old + share * (1 / new - 1 / old)
    return [old + share * (new - old), *[1 / (inverse or 1)] * bool(inverse)]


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
