"""Trying edits, the likeliest first, until the rest are too unlikely to matter."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from enum import Enum, auto
from functools import cached_property, partial
from itertools import count
from typing import NamedTuple

from cfc import tuning
from cfc.deadline import NEVER, Deadline
from cfc.errors import InputError
from cfc.ir.components import PRINTING, Component, Kind, Site
from cfc.languages.base import Edit, Editor, Features, Reach
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger, Witness
from cfc.search.mutants import Mutants
from cfc.search.ranking.model import shipped, squashed
from cfc.workers import Workers

from .doubts import suits_only_the_tests
from .judging import Judge, Outcome, Runner
from .variations import Conduct, Variations

# A component, and the tests that it is shown to be able to pass.
Witnessed = tuple[int, list[tuple[int, Witness]]]


_OF_MUTANTS = ("mutants change", "a mutant mends", "best mutant", "mutated")


class _Pause(Enum):
    BEFORE_A_BATCH = auto()
    AFTER_AN_EDIT = auto()


class Trial(NamedTuple):
    """`chance` is that of the edit at its place, before it was tried. Only one that passes has a `conduct`."""

    edit: Edit
    reach: Reach
    chance: float
    conduct: Conduct = Conduct()

    @property
    def statement(self) -> object:
        """The same for one statement at several gaps."""
        return self.edit.changes[0][1].strip() if self.edit.component.kind is Kind.MISSING else self.edit


class Repairs:
    """`fixes` pass the tests, and `leads` only make headway. `tried` has the weight of what each rule has tried where.

    `masks` pass by keeping code from running, and `hidden` are the functions of that code.
    """

    def __init__(
        self,
        problem: ProgramProblem,
        ledger: Ledger,
        without: Collection[str] = (),
        *,
        only_ranks: bool = False,
        mutants: Mutants | None = None,
    ) -> None:
        self.problem = problem
        self.ledger = ledger
        self.without = without
        self.only_ranks = only_ranks
        self.fixes: dict[int, list[Trial]] = defaultdict(list)
        self.mutants = mutants or Mutants(problem, Workers())
        self.masks: list[Trial] = []
        self.hidden: set[str] = set()
        self.leads: list[Trial] = []
        self._price = max(tuning.PRICE_OF_A_TRANSLATION, problem.evaluator.outline.size / tuning.INSTRUCTIONS_PER_EDIT)
        self.tried: dict[tuple[int, Reach, str], float] = defaultdict(float)
        self.count = 0
        self.is_finished = False
        self.least_chance = tuning.LEAST_CHANCE
        self._rival_chance = 0.0
        self._silent = frozenset(map(Site, problem.silent))
        self.contexts: dict[tuple[int, Reach], Features] = {}
        self._steps: Iterator[Witnessed | _Pause] | None = None

    @cached_property
    def editor(self) -> Editor:
        problem, model = self.problem, shipped()
        return problem.code.editor(
            problem.components, problem.clues, lambda rule, family: 0 if family in self.without else model.rate(rule)
        )

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.problem)

    @property
    def is_misspelt(self) -> bool:
        """Whether the program's prints cannot spell the expected text, whatever else is faulty."""
        known = self.ledger.refutations.get(self._silent)
        return known is not None and not known.is_bounded

    @property
    def is_plain(self) -> bool:
        """Whether wrong text in every test has all but named the suspects, and no fix is asked for."""
        return self.only_ranks and self.is_misspelt and not any(run.passed for run in self.problem.runs)

    @cached_property
    def places(self) -> dict[Component, int | None]:
        """Those that could be edited, each with the component that runs when it does.

        New code is of no use where none of the shortest failing tests comes before its first wrong byte.
        """
        problem, found = self.problem, {}
        unopened = problem.gaps - problem.suspects
        early = [problem.prefix(n, NEVER).executed for n in problem.observations[: tuning.TESTS_FOR_GAPS]]
        for component in map(
            problem.components.__getitem__, sorted(problem.suspects | problem.gaps | problem.definitions)
        ):
            has_none = component.kind is Kind.MISSING or component.id in problem.definitions
            runs = self.editor.stand_in(component) if has_none else component
            if runs is None or component.id not in unopened or any(runs.id in e for e in early):
                found[component] = runs.id if runs else None
        return found

    def advance(self, work: float, deadline: Deadline, is_enough: Callable[[], bool] = bool) -> Iterator[Witnessed]:
        """`is_enough` is asked before each batch."""
        self.deadline, end = deadline, deadline.work + work
        self._steps = self._steps or self._search()
        for step in self._steps if work > tuning.PROBE else ():
            if not isinstance(step, _Pause):
                yield step
            if deadline.work >= end or (step is _Pause.BEFORE_A_BATCH and is_enough()):
                return

    def _search(self) -> Iterator[Witnessed | _Pause]:
        if self.is_plain:
            self.least_chance = max(self.least_chance, tuning.LEAST_CHANCE_FOR_WRONG_TEXT)
        queue, variations = self._likeliest_first(), Variations(self.problem)
        # Each batch takes a translation of the whole program, so those of a larger one are larger.
        size = max(tuning.FIRST_EDITS, int(2 * self._price))
        most = max(tuning.MOST_EDITS_AT_A_TIME, 2 * size)
        while True:
            yield _Pause.BEFORE_A_BATCH
            if not (batch := self._batch(queue, size)):
                break
            for trial, run, is_covered, (outcome, work) in self._screened(batch):
                edit = trial.edit
                if not self._is_wanted(trial):
                    continue
                self.deadline.spend(work)
                self.count += 1
                if self.count >= tuning.EDITS_BESIDE_A_FIX or (self.only_ranks and self.is_misspelt):
                    self.least_chance = max(self.least_chance, self._rival_chance)
                self.tried[edit.component.id, trial.reach, edit.rule] += edit.weight
                if outcome.passes:
                    reached = edit.component.id if trial.reach is Reach.LOCAL else None
                    outcome = self.judge.outcome(run, reached, self.deadline)
                if outcome.passes and outcome.hides:
                    self.masks.append(trial)
                    self.hidden |= outcome.hides
                elif outcome.passes:
                    self._keep(trial, variations.conduct_of(run, self.deadline))
                self.leads += [trial] * outcome.headway
                yield (is_covered and self._witnessed(edit.component, outcome)) or _Pause.AFTER_AN_EDIT
            size = min(3 * size, most)
        self.is_finished = True

    def _keep(self, trial: Trial, conduct: Conduct) -> None:
        is_doubtful = suits_only_the_tests(trial.edit, conduct, self.problem)
        fix = trial._replace(conduct=conduct._replace(suits_only_the_tests=is_doubtful))
        self.fixes[fix.edit.component.id].append(fix)
        if not conduct.broken and not is_doubtful:
            self._rival_chance = max(self._rival_chance, fix.chance * tuning.CHANCE_OF_A_RIVAL)

    def _witnessed(self, component: Component, outcome: Outcome) -> Witnessed | None:
        """A component with effects has two points."""
        problem = self.problem
        if not problem.is_free or len(problem.evaluator.outline.points_of[component.id]) != 1:
            return None
        needs = ((observation, problem.admitted(observation, run)) for observation, run in outcome.mended.items())
        return component.id, [(observation, Witness(None, each)) for observation, each in needs if each]

    def _likeliest_first(self) -> Iterator[Trial]:
        """By chance for the work: an edit that needs a translation of its own waits, unless it undoes a known slip."""
        model, order = shipped(), count()
        heap: list[tuple[float, int, Component, Trial | None, Iterator[Trial] | None]] = []

        def trials(component: Component, reach: Reach, factor: float) -> Iterator[Trial]:
            for edit in self.editor.edits(component, reach):
                self.deadline.spend(tuning.WORK_PER_EDIT)
                self.deadline.check()
                if self._is_closed(component, reach):
                    return
                yield Trial(edit, reach, edit.chance * factor)

        for component, runs in self.places.items():
            # One edit can mend every test only where they all come.
            if (
                runs is None
                or self.problem.coverage[0][runs] == len(self.problem.failing)
                or component.kind is Kind.MISSING
            ):
                for reach in (reach for reach in Reach if not self._is_closed(component, reach)):
                    context = self.contexts[component.id, reach] = self._context(component, reach)
                    factor = model.factor(context)
                    best, every = factor * model.highest_rate, trials(component, reach, factor)
                    heap.append((-best, next(order), component, None, every))
        heapq.heapify(heap)
        hidden = set[str]()
        while True:
            if newly := self.hidden - hidden:
                heap = [
                    (each[0] * (tuning.ODDS_IF_HIDDEN if each[2].function in newly else 1), *each[1:]) for each in heap
                ]
                heapq.heapify(heap)
                hidden |= newly
            if not heap or -heap[0][0] < self.least_chance:
                return
            key, _, component, trial, rest = heapq.heappop(heap)
            if trial and (trial.edit.is_quick or not rest or trial.edit.cause):
                yield trial
            elif trial:
                heapq.heappush(heap, (key / self._price, next(order), component, trial, None))
            if rest and (following := next(rest, None)):
                heapq.heappush(
                    heap, (-following.chance * self._odds_of(component), next(order), component, following, rest)
                )

    def _odds_of(self, component: Component) -> float:
        """An edit that passes by keeping the failing tests out of a function speaks against that function."""
        return tuning.ODDS_IF_HIDDEN if component.function in self.hidden else 1

    def _is_closed(self, component: Component, reach: Reach) -> bool:
        own = self.fixes.get(component.id, ())
        if sum(not fix.conduct.is_refuted for fix in own) >= tuning.FIXES_PER_COMPONENT:
            return True
        refutation = self.ledger.refutation(frozenset([Site(component.id)])) if reach is Reach.LOCAL else None
        return self.problem.is_free and refutation is not None and not refutation.is_bounded

    def _is_wanted(self, trial: Trial) -> bool:
        component = trial.edit.component
        return trial.chance * self._odds_of(component) >= self.least_chance and not self._is_closed(
            component, trial.reach
        )

    def _context(self, component: Component, reach: Reach) -> Features:
        """What makes all the edits of one reach at one place more or less likely."""
        problem, single, runs = self.problem, frozenset([Site(component.id)]), self.places[component]
        running = component if runs is None else problem.components[runs]
        is_none_alone = all(len(diagnosis) > 1 for diagnosis in self.ledger.diagnoses)
        found = {
            "any": 1,
            "coverage": 0.5 if runs is None else problem.ochiai(runs),
            "missed by a test": runs is not None and problem.coverage[0][runs] < len(problem.failing),
            "diagnosis": single in self.ledger.diagnoses,
            "refuted": component.id in problem.suspects and self.ledger.refutation(single) is not None,
            "misspelt": self.is_misspelt,
            "none alone": is_none_alone,
            "misspelt, none alone": self.is_misspelt and is_none_alone,
            "prints, misspelt": self.is_misspelt and component.kind in PRINTING,
            "wrong byte": problem.wrong_bytes[component.id] / 100,
            "finding": problem.is_flawed(component),
            "distance": math.log1p(problem.causes.distance(running)) / 4,
            "traced": problem.causes.trace is not None,
            "bad pointer": problem.causes.is_on_the_bad_pointer(running),
            "odd": problem.causes.is_odd(component),
            "coverage, large": 0 if runs is None or problem.size_factor == 1 else problem.ochiai(runs),
            "large": problem.size_factor > 1,
            **{name: amount for name, amount in self.mutants.features(runs).items() if name in _OF_MUTANTS},
            **{name: squashed(amount) for name, amount in self.editor.features(component).items()},
            str(component.kind): 1,
            "usual size": math.log(len(problem.suspects) / tuning.USUAL_SUSPECTS + 0.01),
        }
        return {f"{reach}: {name}": amount for name, amount in found.items() if amount}

    def _batch(self, queue: Iterator[Trial], size: int) -> list[Trial]:
        batch, work = [], 0.0
        while work < size and (trial := next(queue, None)):
            batch.append(trial)
            work += 1 if trial.edit.is_quick else self._price
        return batch

    def _screened(self, batch: list[Trial]) -> Iterator[tuple[Trial, Runner, bool, tuple[Outcome, float]]]:
        """Each with whether its faulty component could do all that it does."""
        problem, quick = self.problem, [trial.edit for trial in batch if trial.edit.is_quick]
        with suppress(InputError):
            if quick:
                program, behaviours, covered = self.editor.alternatives(quick, self.deadline)
                evaluator = problem.evaluator_of(program, self.deadline)
                evaluator.prepare(self.deadline)
                runs = [
                    (t, partial(evaluator.run, behaviour=behaviours[t.edit])) for t in batch if t.edit in behaviours
                ]
                results = self.mutants.workers.results(self._screen, runs, problem.work_of_a_trial, self.deadline)
                for (trial, run), result in zip(runs, results, strict=True):
                    yield trial, run, trial.edit in covered, result
        for trial in (trial for trial in batch if not trial.edit.is_quick and self._is_wanted(trial)):
            with suppress(InputError):
                (evaluator := problem.evaluator_with(trial.edit.changes, self.deadline)).prepare(self.deadline)
                yield trial, evaluator.run, False, self.judge.screened(evaluator.run, self.deadline.uncounted())

    def _screen(self, task: tuple[Trial, Runner], deadline: Deadline) -> tuple[Outcome, float]:
        trial, run = task
        return self.judge.screened(run, deadline) if self._is_wanted(trial) else (Outcome(False, {}), 0)
