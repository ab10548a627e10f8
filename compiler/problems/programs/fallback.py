"""A diagnosis that takes only a few runs, to bound the search and to fall back on."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.runs import HEALTHY, Behaviour, Choices
from cfc.ir.components import PRINTING, Candidate, Component, Site

from .prober import Prober


def quick_diagnosis(prober: Prober, deadline: Deadline) -> Candidate | None:
    """The first start that will do, without what the tests can do without."""
    for blamed, choices in () if prober.problem.options.per_iteration else _starts(prober):
        if _explains(prober, frozenset(Site(component.id) for component in blamed), choices, deadline):
            best = _shrunk(prober, blamed, choices, deadline.allowing(tuning.WORK_FOR_A_QUICK_DIAGNOSIS))
            kinds = {prober.problem.components[site.component].kind for site in best}
            hides_flaws = not kinds.isdisjoint(PRINTING) and any(each.kind not in PRINTING for each in blamed)
            prober.last_resort = best if len(best) > 1 and (choices is prober.idle or hides_flaws) else frozenset()
            return best
    return None


def _starts(prober: Prober) -> Iterator[tuple[list[Component], Choices]]:
    """All output; then the arrays and variables that flaws name too; then everything, doing as little as it can."""
    problem = prober.problem
    suspects = [problem.components[index] for index in sorted(problem.suspects)]
    printing = [component for component in suspects if component.kind in PRINTING]
    yield printing, HEALTHY.choices
    flaws = set(problem.flaws)
    if named := [component for component in suspects if any(flaw.is_about(component) for flaw in flaws)]:
        yield printing + named, HEALTHY.choices
    yield suspects, prober.idle


def _explains(prober: Prober, candidate: Candidate, choices: Choices, deadline: Deadline) -> bool:
    behaviour = Behaviour(frozenset(site.component for site in candidate), choices)
    is_open = not prober.refutation(candidate, deadline)
    if is_open and all(prober.replay(candidate, each, behaviour, deadline) for each in prober.observations):
        prober.settle(candidate)
    return candidate in prober.diagnoses


def _shrunk(prober: Prober, blamed: Sequence[Component], choices: Choices, deadline: Deadline) -> Candidate:
    """The dearest are taken back first, and the prints last."""
    best = frozenset(Site(component.id) for component in blamed)
    with suppress(OutOfTime):
        for component in sorted(blamed, key=lambda component: (component.kind in PRINTING, -component.weight)):
            deadline.check()
            if _explains(prober, smaller := best - {Site(component.id)}, choices, deadline):
                del prober.diagnoses[best]
                best = smaller
    return best
