"""The search for fixes: which edits are tried, and in what order.

The late stages are imported where they are used, since loading takes half of a short run.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.diffs import as_fix
from cfc.edits.catalogue import distinct, edits_of, effect_of, going_beyond
from cfc.edits.editor import Edit
from cfc.edits.kinds import synthesis
from cfc.edits.kinds.formats import prints_for_a_case
from cfc.edits.kinds.gaps.branches import range_checks
from cfc.edits.traits import ADDS, LIKELY, PLAUSIBLE, RESPELLS, REVALUES, UNLIKELY
from cfc.ir.components import PRINTING, Component, Kind, Site
from cfc.problems.programs.prober import Prober, Refutation
from cfc.problems.programs.steering import miss_of
from cfc.report import Fix

from .alike import same_slips, try_groups
from .evidence import evidence, of_a_fix
from .placing import further_down, is_a_new_statement
from .prospects import Prospects
from .reach import gaps_entered
from .trials import Fixer, Trial
from .worth import score, scores_of

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem

    from .confidence import Rivals
    from .guessing import Guessing


# What a new statement assigns to.
_TARGET = re.compile(r"\s*(?:if \(.+\) )?(?:memset\(|strcpy\()?(.+?)(?:,|\+\+;|--;| [-+*/%]?= )")


class Repairs:
    """The search `is_brief` if the text is misspelt and no fix is asked for. It then leaves out the stages that hardly
    ever change the order of the suspects in such a program."""

    def __init__(self, problem: "ProgramProblem", prober: Prober) -> None:
        self.problem = problem
        self.prober = prober
        self.trials: list[Trial] = []
        self.combination: list[Edit] = []
        self.is_finished = self.is_brief = False
        self._steps: Iterator[None] | None = None
        self._settles_for_some_tests = False
        self._proposed: dict[int, list[Edit]] = {}

    @cached_property
    def fixer(self) -> Fixer:
        return Fixer(self.problem, self.prober)

    @cached_property
    def _prospects(self) -> Prospects:
        return Prospects(self.problem, self.deadline)

    @cached_property
    def _guessing(self) -> "Guessing":
        from .guessing import Guessing

        return Guessing(self.fixer, self.size_factor, self.deadline)

    @property
    def size_factor(self) -> float:
        """A large suite makes each verified edit dearer, and a large program has more to edit."""
        problem = self.problem
        return max(1, len(problem.runs) / tuning.TESTS_PER_BUDGET, len(problem.suspects) / tuning.COMPONENTS_PER_BUDGET)

    def advance(self, deadline: Deadline) -> None:
        """Go on until the work is spent. An edit is never left half tried, so that the next call loses nothing."""
        self.deadline = deadline.unlimited()
        self._steps = self._steps or self._search()
        for _ in self._steps if deadline.work_left else ():
            if not deadline.work_left:
                return

    def _search(self) -> Iterator[None]:
        scores = {component: score(found) for component, found in self.evidence().items()}
        components = self.problem.components
        order = sorted(self.problem.suspects, key=lambda component: (-scores[component], component))
        order = [component for component in order if components[component].kind is not Kind.MISSING]
        if self.is_brief and not self._explaining(order):
            yield from self._edit_among_several_faults()
            return
        if self.fixer.editor.uses.without_a_base_case:
            # Every other edit would be run until the stack overflows.
            yield from self._keep(self._guessing.base_cases())
        yield from self._edit_expressions([component for component in order if not self._refutation(component)])
        refuting = {c: found.observations for c in order if (found := self._refutation(c))}
        yield from self._edit_further(order, refuting)
        if self.is_brief:
            return
        yield from self._move_down()
        if not self._has_fix(UNLIKELY) and not self.combination and self.fixer.judge.tells_tests_apart:
            yield from self._edit_for_some_tests(refuting)
        if not self._has_fix(UNLIKELY) and not self.combination and len(self.problem.failing) > 1:
            yield from self._edit_in_pairs(order)
        self.is_finished = True

    def _edit_among_several_faults(self) -> Iterator[None]:
        """What could still mend every test: one slip made in each place, a type, or a missing print or check."""
        yield from self._try_alike()
        wrong_numbers = (miss_of(run).got for run in self.problem.failing_runs[: tuning.TESTS_TO_TRY])
        if not self.is_convinced and any(number is not None for number in wrong_numbers):
            yield from self._edit_definitions()
        if not self.is_convinced and self._prospects.may_mend_all(ADDS):
            edits = map(self._edits, gaps_entered(self.problem))
            yield from self._try([edit for edit in each if edit.traits.output in (ADDS, RESPELLS)] for each in edits)
        yield from self._add_checks()

    def _edit_expressions(self, possible: list[int]) -> Iterator[None]:
        """Under `free`, a component that is no diagnosis alone has no fix within its expression."""
        components = self.problem.components
        # A constant needs nothing compiled.
        yield from self._try(self._edits(c) for c in possible if components[c].kind is Kind.CONSTANT)
        others = [c for c in possible if components[c].kind is not Kind.CONSTANT]
        for step in self._try(
            [edit for edit in self._edits(component) if edit.likelihood == tier]
            for tier in (LIKELY, PLAUSIBLE, UNLIKELY)
            for component in others
            if not self._refutation(component)
        ):
            yield step
            # A likely omission is as good as this fix, and would get no turn after it.
            if self.trials and not self.is_brief and self._has_fix(LIKELY):
                yield from self._likely_omissions

    def _edit_further(self, order: list[int], refuted: Collection[int]) -> Iterator[None]:
        """Each stage is dearer or less telling than those before it, and is left out once a fix is good enough."""
        components, editor = self.problem.components, self.fixer.editor
        # A value that nothing uses says much about what is missing.
        if not self._has_fix(self.fixer.convincing):
            idle = self.fixer.reads.idle
            yield from self._try(distinct(editor, synthesis.using(editor, c, idle(c))) for c in self._explaining(order))
        # Each edit of a definition takes a fresh compilation, and seldom helps unless a number overflows.
        if editor.symptoms.overflows:
            yield from self._edit_definitions()
        if not self._has_fix(self.fixer.convincing):
            yield from self._try(going_beyond(editor, components[c], self._edits(c)) for c in refuted)
            yield from self._try_alike()
        if not self._has_fix(PLAUSIBLE) and self._prospects.may_mend_all(REVALUES):
            from .solving import solved_constants

            # A whole number that no other can replace may have been meant as a fraction.
            open_to_it = [components[c] for c in order if c not in refuted or components[c].kind is Kind.CONSTANT]
            yield from self._try(solved_constants(self.fixer, open_to_it, self.deadline))
        if not self.is_brief and not self.combination:
            yield from self._likely_omissions
        if not self.is_convinced:
            yield from self._fill_gaps()
        if not self.is_convinced and not editor.symptoms.overflows:
            yield from self._edit_definitions()
        if not self.is_convinced and self._prospects.may_mend_all(REVALUES):
            yield from self._keep(self._guessing.others(PLAUSIBLE if self._has_fix(PLAUSIBLE) else UNLIKELY))
        if not self.is_convinced and not self.is_brief:
            explaining = self._explaining(order)[: tuning.MOST_SYNTHESISED]
            yield from self._try(distinct(editor, synthesis.propose(editor, c)) for c in explaining)
        if not self._has_fix(UNLIKELY):
            yield from self._try(list(prints_for_a_case(editor, components[c])) for c in gaps_entered(self.problem))

    def _edit_definitions(self) -> Iterator[None]:
        components = self.problem.components
        return self._try(map(self._edits, sorted(self.problem.definitions, key=lambda c: components[c].kind)))

    def _explaining(self, order: list[int]) -> list[Component]:
        """Those that are a diagnosis alone, and then those of which the solver has yet to say."""
        possible = [c for c in order if frozenset([Site(c)]) not in self.prober.refutations]
        possible.sort(key=lambda component: frozenset([Site(component)]) not in self.prober.diagnoses)
        return [self.problem.components[component] for component in possible]

    def _edit_for_some_tests(self, refuting: Mapping[int, list[int]]) -> Iterator[None]:
        """One edit of a combination mends the first test, so components that this test refutes wait for that."""
        self._settles_for_some_tests = True
        yield from self._try(self._edits(component) for component, tests in refuting.items() if tests != [0])
        first = self.problem.failing_runs[0].test
        if not self.combination and any(first in trial.mended and not trial.is_fix for trial in self.trials):
            yield from self._try(self._edits(component) for component, tests in refuting.items() if tests == [0])

    def _edit_in_pairs(self, order: list[int]) -> Iterator[None]:
        if not self._prospects.may_mend_all(REVALUES):
            return
        edits = [edit for c in order for edit in self._edits(c) if edit.likelihood >= PLAUSIBLE]
        edits += (edit for gap in gaps_entered(self.problem) for edit in self._edits(gap) if edit.likelihood == LIKELY)
        edits = sorted((e for e in edits if e.is_variant), key=lambda edit: -edit.likelihood)[: tuning.EDITS_FOR_PAIRS]
        self.deadline.spend(tuning.WORK_PER_EDIT * len(edits))
        if edits:
            from .pairs import Pairs

            yield from self._combine(Pairs(self.fixer, edits, self.deadline).search())

    def _edits(self, component: int) -> list[Edit]:
        if component not in self._proposed:
            values_matter, described = self._prospects.may_mend_one(REVALUES), self.problem.components[component]
            self._proposed[component] = edits_of(self.fixer.editor, described, values_matter=values_matter)
        return list(self._proposed[component])

    def _fill_gaps(self) -> Iterator[None]:
        yield from self._likely_omissions
        edits = map(self._edits, gaps_entered(self.problem))
        yield from self._try([edit for edit in each if edit.likelihood != LIKELY] for each in edits)

    @cached_property
    def _likely_omissions(self) -> Iterator[None]:
        """Run once, by the first stage to ask. An anomaly says more than most edits do, so its guesses belong here."""
        edits = map(self._edits, gaps_entered(self.problem))
        yield from self._try([edit for edit in each if edit.likelihood == LIKELY] for each in edits)
        yield from self._add_checks()
        new = (fix for fix in self.best_fixes.values() if is_a_new_statement(fix.edit))
        is_filled = any(fix.merit >= self.fixer.convincing for fix in new)
        if not is_filled and self._prospects.may_mend_all(REVALUES) and self.fixer.reads.has_anomalies:
            yield from self._keep(self._guessing.ending_an_anomaly())
        yield from self._move_down()

    def _move_down(self) -> Iterator[None]:
        best = self.best_fixes
        moved = further_down(self.problem, [fix.edit for fix in best.values()])
        return self._try([edit] for edit in moved if edit.component.id not in best)

    def _add_checks(self) -> Iterator[None]:
        editor = self.fixer.editor
        if not self.is_convinced and editor.unknown_message:
            yield from self._keep(self._guessing.checks())
        if not self.is_convinced and editor.unknown_message:
            yield from self._try(list(range_checks(editor, gap)) for gap in self._guessing.gaps)

    def _try_alike(self) -> Iterator[None]:
        """Members of one kind are the likeliest to share a slip, and only prints share one that mends the text."""
        components = self.problem.components
        several = [diagnosis for diagnosis in self.prober.diagnoses if 1 < len(diagnosis) <= tuning.MOST_ALIKE]
        if not self._prospects.may_mend_all(REVALUES):
            several = [each for each in several if all(components[site.component].kind in PRINTING for site in each)]
        several.sort(
            key=lambda each: (len({components[site.component].kind for site in each}), self.problem.cost(each))
        )
        for diagnosis in several[: tuning.DIAGNOSES_FOR_ALIKE] if not self._has_fix(PLAUSIBLE) else ():
            groups = same_slips([self._edits(site.component) for site in sorted(diagnosis)])
            hopeful = [group for group in groups if any(map(self._may_mend_all, group))][: tuning.MOST_SUBSTITUTES]
            yield from self._combine(try_groups(self.fixer, hopeful, self.deadline))

    def _combine(self, search: Iterator[list[Edit]]) -> Iterator[None]:
        """Until there is a combination."""
        while not self.combination and (edits := next(search, None)) is not None:
            self.combination = edits
            yield

    def _refutation(self, component: int) -> Refutation | None:
        found = self.prober.refutations.get(frozenset([Site(component)])) if self.prober.is_free else None
        return None if found is None or found.is_bounded else found

    @property
    def is_convinced(self) -> bool:
        return bool(self.combination) or self._has_fix(self.fixer.convincing)

    def _has_fix(self, merit: int) -> bool:
        return any(trial.is_fix and trial.merit >= merit for trial in self.trials)

    def _may_mend_all(self, edit: Edit) -> bool:
        return self._prospects.may_mend_all(effect_of(self.fixer.editor, edit))

    def _is_worth_trying(self, edit: Edit) -> bool:
        """As part of a combination, it need mend only one test. Edits of values get a later stage for that."""
        effect = effect_of(self.fixer.editor, edit)
        may_be_a_part = edit.likelihood >= PLAUSIBLE and (self._settles_for_some_tests or effect is not REVALUES)
        return self._prospects.may_mend_one(effect) if may_be_a_part else self._prospects.may_mend_all(effect)

    def _try(self, groups: Iterator[list[Edit]]) -> Iterator[None]:
        """Each batch takes a translation of the whole program, so those of a larger one are larger."""
        size = max(tuning.EDITS_AT_A_TIME, self.problem.evaluator.outline.size // 2)
        groups = (list(filter(self._is_worth_trying, edits)) for edits in groups)
        for edits in groups:
            while len(edits) < size and (more := next(groups, None)) is not None:
                edits += more
            self.deadline.spend(tuning.WORK_PER_EDIT * len(edits))
            known = len(self.trials)
            yield from self._keep(self.fixer.trials(edits, self.deadline))
            if len(self.trials) > known and not self.combination:
                self.combination = self.fixer.combination(self.trials, self.deadline)

    def _keep(self, trials: Iterable[Trial | None]) -> Iterator[None]:
        for trial in trials:
            if trial:
                self.trials.append(trial)
            yield

    @property
    def best_fixes(self) -> dict[int, Trial]:
        found = {component.id: list(trials) for component, trials in list(self.fixer.fixes.items())}
        return {component: max(trials, key=self._preference) for component, trials in found.items() if trials}

    def _preference(self, fix: Trial) -> tuple[float, bool]:
        is_short = len(fix.edit.text) <= len(fix.edit.span.text) + 1
        return fix.merit + score(of_a_fix(fix, self.problem)) / 2, is_short

    @property
    def rivals(self) -> "Rivals":
        from .confidence import Rivals

        best = self.best_fixes
        fixes = [trial for trials in list(self.fixer.fixes.values()) for trial in list(trials)]
        return Rivals(self.problem, fixes, best, self.scores())

    @property
    def fixes(self) -> dict[int, Fix]:
        """Those that there is no reason to doubt. Where one edit will do, several must all be likely ones."""
        found = {component: as_fix(*fix.edit.changes) for component, fix in self.rivals.worth_showing().items()}
        is_by_chance = self._has_fix(UNLIKELY) and any(edit.likelihood < LIKELY for edit in self.combination)
        for edit in () if is_by_chance or frozenset(self.combination) in self.fixer.fragile else self.combination:
            found.setdefault(edit.component.id, as_fix(*(change for e in self.combination for change in e.changes)))
        return found

    @property
    def summary(self) -> dict[str, int]:
        """A report's `edits`."""
        passed = sum(map(len, list(self.fixer.fixes.values())))
        return {"tried": self.fixer.tried, "passed": passed, "finished": self.is_finished}

    def reason(self, component: int) -> str | None:
        """What a passing edit says of a component that is no diagnosis, without giving the edit away."""
        trial = self.best_fixes.get(component)
        if trial is None:
            return self.fixer.smells.get(component) or self.problem.reason(component)
        target = _TARGET.match(trial.edit.text)
        what = trial.edit.traits.phrase.format(target and target[1])
        return f"with {what}, every test {'but the undecided ones ' * bool(self.fixer.judge.undecided)}passes"

    def evidence(self) -> dict[int, dict[str, float]]:
        return evidence(self.fixer, list(self.prober.diagnoses), list(self.trials), self.best_fixes, self.combination)

    def scores(self) -> dict[int, float]:
        return scores_of(self.evidence())
