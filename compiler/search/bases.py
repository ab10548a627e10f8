"""The least sets of printing components with which a program can spell what its tests expect."""

from collections.abc import Collection

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.problems.programs.problem import ProgramProblem

from .methods.conflicts import misspelt


def _can_spell(problem: ProgramProblem, relaxed: Collection[int], deadline: Deadline) -> bool:
    return next(misspelt(problem, relaxed, deadline), None) is None


def bases(problem: ProgramProblem, silent: frozenset[int], ceiling: float, deadline: Deadline) -> list[frozenset[int]]:
    """Every diagnosis up to the ceiling holds one. If the work runs out, they are smaller than they could be."""
    printing = sorted(problem.suspects - silent)
    found: list[frozenset[int]] = []
    level: list[frozenset[int]] = [frozenset()]
    try:
        if silent:
            # Only a component without which nothing helps is known to be in every base.
            level = [frozenset(c for c in printing if not _can_spell(problem, problem.suspects - {c}, deadline))]
        while silent and level:
            spelling = [base for base in level if _can_spell(problem, silent | base, deadline)]
            larger = {base | {c} for base in level if base not in spelling for c in printing if c not in base}
            larger = {base for base in larger if sum(map(problem.weight, base)) <= ceiling}
            larger = {base for base in larger if not any(least <= base for least in (*found, *spelling))}
            if len(larger) > tuning.MOST_SETS_TO_SPELL:
                break
            found, level = found + spelling, sorted(larger, key=sorted)
    except OutOfTime:
        pass
    every = found + level
    return every if len(every) <= tuning.MOST_BASES else [frozenset.intersection(*every)]
