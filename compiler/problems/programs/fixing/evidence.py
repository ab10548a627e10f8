"""The kinds of evidence on a component, each from 0 to 1 unless it says otherwise. See `docs/ranking.md`."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit
from cfc.edits.traits import LIKELY, PLAUSIBLE, UNLIKELY
from cfc.frontends.c.gaps import LOOPS
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import CONNECTIVES, called_name, descendants
from cfc.ir.components import PRINTING, Candidate, Component, Kind, Site

from .placing import later_places
from .trials import Fixer, Trial

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem


def evidence(
    fixer: Fixer,
    diagnoses: Sequence[Candidate],
    trials: Sequence[Trial],
    fixes: Mapping[int, Trial],
    combination: Sequence[Edit],
) -> dict[int, dict[str, float]]:
    """A gap has evidence only if an edit there passes, a diagnosis holds it, or what follows it smells."""
    problem = fixer.problem
    cheapest: dict[int, int] = {}
    for diagnosis in sorted(diagnoses, key=problem.cost, reverse=True):
        cheapest.update(dict.fromkeys((site.component for site in diagnosis), problem.cost(diagnosis)))
    alone = {min(diagnosis).component for diagnosis in diagnoses if len(diagnosis) == 1}
    least = min(cheapest.values(), default=0)
    # One plausible edit that passes speaks against several faults, whatever the cheapest diagnosis has.
    is_one_fault = any(fix.edit.likelihood >= PLAUSIBLE for fix in fixes.values())
    several = (each for each in diagnoses if len(each) > 1 and problem.cost(each) == least and not is_one_fault)
    with_others = {site.component for each in several for site in each}
    mending = {trial.edit.component.id for trial in trials if trial.edit.likelihood >= PLAUSIBLE}
    explaining = {problem.components[index].function for index in alone}
    printers = [found.component for found in fixer.editor.symptoms.divergences]
    loop_tests = {node.cond for node in fixer.editor.nodes if isinstance(node, LOOPS)}
    loop_steps = {node.next for node in fixer.editor.nodes if isinstance(node, c_ast.For)}
    runs = problem.failing_runs[: tuning.TESTS_TO_TRY]
    events = [event for run in runs for event in run.events]
    flaws = {*events, *(flaw for run in runs for flaw in problem.continuation.flaws.get(run.test, ()))}
    prober = fixer.prober
    singles = (frozenset([Site(index)]) for index in problem.suspects if problem.weight(index) < least)
    undecided = sum(single not in prober.refutations for single in singles) if prober.is_free else 0
    trusted = {site.component for each in diagnoses if each != prober.last_resort for site in each}
    fallen_back_on = cheapest.keys() - trusted
    calls = {index: _called_by(fixer.editor.root(problem.components[index])) for index in problem.suspects}
    sites = Counter(name for index in calls for name in calls[index] - {problem.components[index].function})
    is_a_slip = any(f.merit >= LIKELY and f.edit.component.kind is not Kind.MISSING for f in fixes.values())
    later = later_places(problem.syntax, (fix.edit for fix in fixes.values()))
    found = {}
    for index in sorted(problem.suspects | fixes.keys() | fixer.smells.keys()):
        component, fix = problem.components[index], fixes.get(index)
        root, refutation = fixer.editor.root(component), prober.refutations.get(frozenset([Site(index)]))
        callees = calls.get(index, set()) & explaining - {component.function}
        share_of_wrong_bytes = printers.count(index) / max(len(printers), 1)
        doubt = 1 if index in fallen_back_on else _doubt(undecided) * (component.kind in PRINTING)
        amounts: dict[str, float] = {
            "fix": fix is not None,
            "several fixes": len(fixer.fixes.get(component, ())) > 1,
            "rival of a likely slip": is_a_slip and fix is not None and component.kind is Kind.MISSING,
            "passes later too": math.log2(1 + later.get(index, 0)),
            "part of a fix": any(edit.component is component for edit in combination),
            "mends some": fix is None and index in mending,
            "diagnosis": least / cheapest[index] if index in cheapest else 0,
            "alone": index in alone,
            "calls a diagnosis": (fix is None) * max((1 / sites[name] for name in callees), default=0),
            "in a shared function": (fix is None) * (1 - 1 / max(sites[component.function], 1)),
            "only in a dearer set": index not in alone and cheapest.get(index, 0) > least,
            "only fallen back on": (fix is None) * doubt,
            "refuted": refutation is not None and index not in trusted and fix is None,
            "coverage": ochiai(problem, index),
            "length": _length(fixer, component),
            "prints the wrong byte": share_of_wrong_bytes,
            "first of several faults": share_of_wrong_bytes * (index in with_others),
            "named in a finding": any(event.is_about(component) for event in flaws),
            "holds a finding": any(event.span and event.span.line == component.span.line for event in events),
            "smell": index in fixer.smells,
            "only flags": component.kind is Kind.CONDITION and root not in loop_tests and _joins_flags(root),
            "loop test": root is not None and root in loop_tests,
            "loop step": root is not None and root in loop_steps,
        }
        found[index] = amounts | {str(component.kind): 1} | (of_a_fix(fix, problem) if fix else {})
    return found


def of_a_fix(fix: Trial, problem: "ProgramProblem") -> dict[str, float]:
    """What differs between the fixes of a component. `new phrases` is negative if there come to be fewer."""
    edit = fix.edit
    is_unlikely, is_a_gap = edit.likelihood == UNLIKELY, edit.component.kind is Kind.MISSING
    breadth = math.log(min(len(problem.failing), tuning.TESTS_BEYOND_CHANCE), tuning.TESTS_BEYOND_CHANCE)
    return {
        f"edit: {edit.kind}": 1,
        "likely edit": edit.likelihood == LIKELY,
        "likely omission": edit.likelihood == LIKELY and is_a_gap,
        "unlikely edit": is_unlikely,
        "unlikely edit for many tests": breadth * is_unlikely,
        "unlikely omission for many tests": breadth * (is_unlikely and is_a_gap),
        "uses an idle variable": fix.gain > 0,
        "leaves a variable idle": fix.gain < 0,
        "fragile": fix.conduct.is_fragile,
        "new phrases": max(-1, min(fix.new_phrases / tuning.MANY_PHRASES, 1)),
    }


def ochiai(problem: "ProgramProblem", component: int) -> float:
    failed, executed = (counts[component] for counts in problem.coverage)
    return failed / math.sqrt(len(problem.failing) * executed) if failed else 0


def _called_by(root: Node) -> set[str]:
    return set() if root is None else set(filter(None, map(called_name, descendants(root))))


def _joins_flags(node: Node) -> bool:
    """Such a test only passes on what was decided where the flags were set."""
    if isinstance(node, c_ast.BinaryOp | c_ast.UnaryOp) and node.op in (*CONNECTIVES, "!"):
        return all(map(_joins_flags, node))
    return isinstance(node, c_ast.ID)


def _doubt(undecided: int) -> float:
    """A print explains nearly anything, which says little while cheaper components are undecided."""
    return min(undecided / tuning.UNDECIDED_FOR_FULL_DOUBT, 1)


def _length(fixer: Fixer, component: Component) -> float:
    """A longer expression has more ways to be wrong."""
    root = fixer.editor.root(component)
    if root is None or component.kind in (Kind.INPUT, Kind.OUTPUT):
        return 0
    first, last = fixer.problem.syntax.extent(root)
    return math.log(1 + min(last - first + 1, tuning.LONG_EXPRESSION), 1 + tuning.LONG_EXPRESSION)
