"""What is known of each component and each fix, as named amounts. See `docs/ranking.md`."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator

from cfc import tuning
from cfc.execution.programs.divergence import divergence, miss_of
from cfc.ir.components import Component, Kind, Site
from cfc.languages.base import Features
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger
from cfc.search.repair.doubts import copies_from_a_test
from cfc.search.repair.repairs import Repairs, Trial


class Evidence:
    """Taken at one moment, since the search may go on in another thread."""

    def __init__(self, problem: ProgramProblem, ledger: Ledger, repairs: Repairs) -> None:
        self.problem, self.ledger, self.repairs = problem, ledger, repairs
        found = sorted((fix for each in list(repairs.fixes.values()) for fix in each), key=lambda fix: -fix.chance)
        found = [fix for fix in found if not fix.conduct.suits_only_the_tests]
        # One that goes wrong on other inputs is evidence only for want of a better.
        self.every_fix = [fix for fix in found if not fix.conduct.broken] or found
        self.fixes: dict[int, list[Trial]] = {}
        for fix in self.every_fix:
            self.fixes.setdefault(fix.edit.component.id, []).append(fix)
        self.causes = {index: cause for index, own in self.fixes.items() if (cause := _cause(own))}
        self.mass = sum(fix.chance for fix in self.every_fix)
        self.cheapest: dict[int, tuple[int, int]] = {}
        for diagnosis, cost in sorted(dict(ledger.diagnoses).items(), key=lambda each: -each[1]):
            self.cheapest.update(dict.fromkeys((site.component for site in diagnosis), (cost, len(diagnosis))))
        self.alone = {index for index, (_, size) in self.cheapest.items() if size == 1}
        self.tried: Counter[int] = Counter(index for index, _, _ in dict(repairs.tried))
        self.mutated = {index: repairs.mutants.features(index) for index in list(repairs.mutants.effects)}
        self.best_mutants = sorted(each["best mutant"] for each in self.mutated.values())
        self.coverages = sorted(map(problem.ochiai, problem.suspects))
        self.masking = {trial.edit.component.id for trial in list(repairs.masks)}
        self.of_the_program = self._of_the_program()

    def components(self) -> Iterator[tuple[Component, Features]]:
        """A type, a label or a macro counts only if an edit of it passes or a remark is due."""
        problem, editor = self.problem, self.repairs.editor
        for component, runs in self.repairs.places.items():
            is_reached = runs is None or problem.coverage[0][runs] > 0
            has_remark = is_reached and editor.remark(component) is not None
            if component.id in self.fixes or has_remark or (is_reached and component.id not in problem.definitions):
                yield (
                    component,
                    {
                        str(component.kind): 1,
                        "remark": has_remark,
                        **self.of_the_program,
                        **self._of_runs(component, runs),
                        **problem.causes.features(
                            component
                            if component.kind is not Kind.MISSING or runs is None
                            else problem.components[runs]
                        ),
                        **self._of_mutants(runs),
                        **self._of_diagnoses(component),
                        **self._of_edits(component),
                        **editor.features(component),
                    },
                )

    def _of_the_program(self) -> Features:
        problem, first = self.problem, self.problem.failing_runs[0]
        miss, found = miss_of(first), divergence(first)
        undecided = (
            frozenset([Site(c)]) for c in problem.suspects - self.alone if problem.weight(c) <= self.ledger.best_cost
        )
        return {
            "failing tests": len(problem.failing),
            "passing tests": len(problem.runs) - len(problem.failing),
            "suspects": len(problem.suspects),
            "misspelt": self.repairs.is_misspelt,
            "crashes": first.status is None and not first.ran_away,
            "runs away": first.ran_away,
            "output stops short": found is not None and not found.printed,
            "output goes on": found is not None and not found.wanted,
            "distance of the wrong number": min(miss.badness[-1], 1e6) if miss.got is not None else -1,
            "diagnoses of one": len(self.alone),
            "undecided": sum(not self.ledger.refutation(single) for single in undecided),
            "null pointer": first.failure is not None and first.failure.kind == "null-pointer",
            "expected outputs": len({run.test.stdout for run in problem.runs}),
            "a passing test expects the same": any(
                r.passed and r.test.stdout == first.test.stdout for r in problem.runs
            ),
            "mass of fixes": _log(self.mass),
            "places with fixes": len(self.fixes),
            "likeliest fix anywhere": _log(max((fix.chance for fix in self.every_fix), default=0)),
        }

    def _of_runs(self, component: Component, runs: int | None) -> Features:
        problem, first = self.problem, self.problem.failing_runs[0]
        failed, executed = (1, 1) if runs is None else (counts[runs] for counts in problem.coverage)
        points = first.outline.points_of[runs] if runs is not None else []
        printer = next((problem.components[index] for index, _ in problem.wrong_bytes.most_common(1)), None)
        return {
            "coverage": (coverage := 0 if runs is None else problem.ochiai(runs)),
            "better covered": len(self.coverages) - bisect_right(self.coverages, coverage),
            "covered as well": len(self.coverages) - bisect_left(self.coverages, coverage),
            "share of failing tests": failed / len(problem.failing),
            "share of passing tests": (executed - failed) / max(len(problem.runs) - len(problem.failing), 1),
            "executions": sum(first.executions[first.outline.numbers[point]] for point in points),
            "prints the wrong byte": problem.wrong_bytes[component.id],
            "lines after the wrong print": component.span.line - printer.span.line
            if printer and printer.function == component.function
            else -1000,
            "place in the file": component.span.start / len(component.span.source.text),
            "finding": problem.is_flawed(component),
        }

    def _of_mutants(self, runs: int | None) -> Features:
        own = self.mutated.get(runs, {}) if runs is not None else {}
        return own | {
            "mutants as good": len(self.best_mutants) - bisect_left(self.best_mutants, own.get("best mutant", 0))
        }

    def _of_diagnoses(self, component: Component) -> Features:
        single, (cost, size) = frozenset([Site(component.id)]), self.cheapest.get(component.id, (math.inf, 0))
        alike = sum(self.problem.components[index].kind is component.kind for index in self.alone)
        return {
            "diagnosis": self.ledger.best_cost / cost if size else 0,
            "diagnosis alone": size == 1,
            "size of its diagnosis": size,
            "diagnoses of its kind": alike,
            "refuted": component.id in self.problem.suspects and self.ledger.refutation(single) is not None,
            "tests that it can pass": len(self.ledger.witnesses.get(single, ())) / len(self.problem.failing),
        }

    def _of_edits(self, component: Component) -> Features:
        own, span = self.fixes.get(component.id, []), component.span
        beside = (fix for fix in self.every_fix if fix.edit.component.span.source is span.source)
        near = (fix for fix in beside if abs(fix.edit.component.span.line - span.line) <= 1)
        found = {
            "masks": component.id in self.masking,
            "hidden by a mask": component.function in self.repairs.hidden,
            "rules tried": self.tried[component.id],
            "share of fixes nearby": sum(fix.chance for fix in near) / self.mass if self.mass else 0,
            "fixes here": len(own),
            "share of fixes": sum(fix.chance for fix in own) / self.mass if own else 0,
            "chance of its fix": _log(own[0].chance if own else 0),
        }
        return found | self.of_a_fix(own[0]) if own else found

    def of_a_fix(self, fix: Trial) -> Features:
        edit, conduct = fix.edit, fix.conduct
        same = [other.edit.component.span.start for other in self.every_fix if other.statement == fix.statement]
        agreeing = [other for other in self.every_fix if conduct.agrees_with(other.conduct)]
        return {
            f"family: {edit.family}": 1,
            "chance of its fix": _log(fix.chance),
            "rate of its rule": _log(edit.rate),
            "weight of its holes": _log(edit.weight),
            "breaks other inputs": conduct.broken,
            **conduct.shares,
            "other inputs": sum(output is not None for output in conduct.outputs),
            "different outputs": len(set(conduct.outputs)),
            "rivals agree": sum(other.chance for other in agreeing) / self.mass,
            "rivals agree in part": sum(o.chance * conduct.agreement_with(o.conduct) for o in self.every_fix)
            / self.mass,
            "mass that agrees": _log(sum(other.chance for other in agreeing)),
            "mass that disagrees": _log(self.mass - sum(other.chance for other in agreeing)),
            "fixes that agree": len(agreeing),
            "share of its fix": fix.chance / self.mass,
            "places that agree": len({other.edit.component for other in agreeing}),
            "passes earlier too": sum(start < edit.component.span.start for start in same),
            "passes later too": sum(start > edit.component.span.start for start in same),
            "copies from a test": copies_from_a_test(edit, self.problem),
            "ignores the input": conduct.is_constant,
            "tests that reach it": self.problem.coverage[1][
                self.repairs.places.get(edit.component) or edit.component.id
            ],
            "expected bytes": sum(
                min(len(run.test.stdout or b""), 8) for run in self.problem.runs[: tuning.TESTS_TO_TRY]
            ),
            **self.repairs.editor.features_of(edit),
        }


def _cause(fixes: list[Trial]) -> str:
    """What one of the likelier fixes of a component undoes."""
    undone = (fix.edit.cause for fix in fixes if fix.chance >= fixes[0].chance * tuning.CHANCE_OF_A_TOLD_CAUSE)
    return next(filter(None, undone), "")


def _log(chance: float) -> float:
    return math.log10(max(chance, 1e-9))
