"""The gaps that failing tests come to. No run counts a gap, so this goes by the components around it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pycparser import c_ast

from cfc import tuning
from cfc.deadline import Deadline
from cfc.problems.programs.prober import Prober
from cfc.source import Span

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem


def gaps_entered(problem: "ProgramProblem") -> list[int]:
    """Those in a statement that every failing test enters, the deepest first."""
    executed, syntax = frozenset.intersection(*(run.executed for run in problem.failing_runs)), problem.syntax
    depths = {}
    for component in sorted(problem.gaps):
        gap = syntax.origins[problem.components[component]]
        if _holds_any(problem, syntax.span(gap.around[max(len(gap.around) - 2, 0)]), executed):
            depths[component] = len(gap.around)
    return sorted(depths, key=lambda component: -depths[component])


def gaps_in_time(problem: "ProgramProblem", prober: Prober, deadline: Deadline) -> list[int]:
    """Those that no test misses before its first wrong byte. A statement put anywhere else comes too late."""
    prefixes = [prober.prefix(n, deadline).executed for n in prober.observations[: tuning.TESTS_TO_TRY]]
    counted = {point.component.id for point in problem.evaluator.outline.points}

    def is_missed(component: int) -> bool:
        gap = problem.syntax.origins[problem.components[component]]
        beside = (node for node in (gap.previous, gap.following) if node is not None and type(node) is not c_ast.Decl)
        spans = [span for node in beside if _holds_any(problem, span := problem.syntax.span(node), counted)]
        return any(not _holds_any(problem, span, executed) for span in spans for executed in prefixes)

    return [component for component in gaps_entered(problem) if not is_missed(component)][: tuning.MOST_GAPS_SKETCHED]


def _holds_any(problem: "ProgramProblem", whole: Span, components: Iterable[int]) -> bool:
    spans = (problem.components[component].span for component in components)
    return any(span.source is whole.source and whole.start <= span.start < whole.end for span in spans)
