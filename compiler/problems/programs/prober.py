"""Whether a set of components explains the tests, as far as concrete runs can tell.

A passing run is a *witness*, and needs no bound. A test refutes a candidate if it goes wrong before any of its
components is reached, or in every run that the candidate allows.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError, OutOfTime
from cfc.execution.programs.runs import LIMIT, Behaviour, Choices, Event, Run
from cfc.ir import nodes as ir
from cfc.ir.components import PRINTING, Candidate, Kind, Site
from cfc.passes.bounds import Bounds, Place

from .conflicts import Conflict, Conflicts
from .explorations import Explorations
from .imitation import Imitation
from .steering import Steering, fitted, miss_of

if TYPE_CHECKING:
    from .aiming import Aiming
    from .problem import ProgramProblem


_PASSIVE = {Kind.SIZE, Kind.DECLARATION, *PRINTING}


class Witness(NamedTuple):
    """There is no `behaviour` if the run was of an edited program. One `is_hopeful` if only inexact clauses pass."""

    behaviour: Behaviour | None
    needs: Bounds
    is_hopeful: bool = False


class Refutation(NamedTuple):
    """The `observations` cannot pass together, nor with any components added that are not among those `reached`."""

    observations: list[int]
    reached: frozenset[int]
    is_bounded: bool = False


def _choices_of(point: ir.Relax) -> list[ir.Choose]:
    return [each for node in ir.walk(point.faulty) for each in ir.operands(node) if isinstance(each, ir.Choose)]


class Prober:
    def __init__(self, problem: "ProgramProblem") -> None:
        self.problem = problem
        self.observations = list(range(len(problem.failing)))
        self.witnesses: dict[Candidate, dict[int, Witness]] = defaultdict(dict)
        self.refutations: dict[Candidate, Refutation] = {}
        self.diagnoses: dict[Candidate, None] = {}
        # A diagnosis that only gets the runs to a print, which does the rest. It says little unless it is optimal.
        self.last_resort: Candidate = frozenset()
        self.conflicts = Conflicts(problem)
        self.explorations = Explorations(problem, self.run)
        self.imitation = Imitation(problem)
        self.is_free = problem.options.fault_model == "free" and not problem.options.per_iteration
        self._recent: dict[Candidate, list[Behaviour]] = {}
        self._steerings: dict[tuple[Candidate, int], list[Steering]] = {}
        self._aimings: dict[tuple[Candidate, int], Aiming] = {}
        self._prefixes: dict[int, Run] = {}

    @property
    def best_cost(self) -> float:
        return min(map(self.problem.cost, list(self.diagnoses)), default=math.inf)

    def is_coupled(self, candidate: Candidate) -> bool:
        """A faulty constant has one value in all tests, so they cannot be taken one by one."""
        return any(self.problem.components[site.component].kind is Kind.CONSTANT for site in candidate)

    def prefix(self, observation: int, deadline: Deadline) -> Run:
        """The failing run, up to its first wrong byte."""
        if observation not in self._prefixes:
            run = self.problem.failing_runs[observation]
            right = miss_of(run).right
            if right + 1 < len(run.output) or (right < len(run.output) and len(run.marks) > 1):
                run = self.problem.evaluator.run(
                    run.test, steps=run.steps + 1, most_output=right, deadline=deadline.unlimited()
                )
            self._prefixes[observation] = run
        return self._prefixes[observation]

    def run(self, observation: int, behaviour: Behaviour, deadline: Deadline, traces: int = 0) -> Run:
        original, evaluator = self.problem.failing_runs[observation], self.problem.evaluator
        steps = self.problem.steps_for(original) * self._slowdown(behaviour)
        try:
            return evaluator.run(original.test, behaviour, steps=steps, is_trial=True, traces=traces, deadline=deadline)
        except InputError as error:
            outline = evaluator.outline
            return Run(original.test, outline, [1] * len(outline.points), events=[Event(LIMIT, error.message, None)])

    def _slowdown(self, behaviour: Behaviour) -> int:
        """What has passed one test may be right and merely slow on another, as a run is that ignores its cache."""
        if not self.problem.evaluator.has_long_runs:
            return 1
        members = (*behaviour.faulty, *(point.component.id for point in behaviour.steered))
        witnesses = self.witnesses.get(frozenset(map(Site, members)), {}).values()
        return tuning.SLOWDOWN_OF_A_WITNESS if any(each.behaviour is behaviour for each in witnesses) else 1

    def accept(self, candidate: Candidate, observation: int, behaviour: Behaviour | None, run: Run) -> bool:
        """Keep a passing run as a witness, unless it breaks bounds that the user gave."""
        needs = self.problem.chooser.needed_by(run)
        is_strict = self.problem.options.unwind or not self.is_free
        if not run.passed or (is_strict and not self.problem.bounds(observation).admit(needs)):
            return False
        self.keep(candidate, observation, Witness(behaviour, needs))
        return True

    def keep(self, candidate: Candidate, observation: int, witness: Witness) -> None:
        self.witnesses[candidate][observation] = witness
        if witness.behaviour:
            recent = self.recent(candidate)
            recent[:] = [witness.behaviour, *(other for other in recent if other is not witness.behaviour)]
            del recent[tuning.REMEMBERED_WITNESSES :]
        if len(self.witnesses[candidate]) == len(self.observations) and not self.is_coupled(candidate):
            self.settle(candidate)

    def settle(self, candidate: Candidate) -> None:
        self.diagnoses[candidate] = None
        self.refutations.pop(candidate, None)

    def recent(self, candidate: Candidate) -> list[Behaviour]:
        """What explained one test often explains the next. Giving only zeros is not worth a long run."""
        if candidate not in self._recent:
            faulty, evaluator = frozenset(site.component for site in candidate), self.problem.evaluator
            is_steered = len(faulty) == 1 and any(point.choice for point in evaluator.outline.points_of[min(faulty)])
            is_wasted = evaluator.has_long_runs and self.is_free and is_steered
            self._recent[candidate] = [] if is_wasted else [Behaviour(faulty)]
        return self._recent[candidate]

    def refutation(self, candidate: Candidate, deadline: Deadline) -> Refutation | None:
        """One that is known, or that follows at once."""
        if candidate in self.refutations or candidate in self.diagnoses:
            return self.refutations.get(candidate)
        if conflict := self.conflicts.missed_by([site.component for site in candidate]):
            return self.refutations.setdefault(candidate, Refutation([conflict.observation], conflict.components))
        for site in sorted(candidate):
            inherited = self.refutations.get(candidate - {site})
            if inherited and site.component not in inherited.reached:
                return self.refutations.setdefault(candidate, inherited)
        for observation in () if self.problem.program.arbitrary_undefined else self.observations:
            is_early = observation < tuning.TESTS_CUT_AT_THE_WRONG_BYTE
            run = self.prefix(observation, deadline) if is_early else self.problem.failing_runs[observation]
            if not any(self._could_change(site.component, run) for site in candidate):
                return self.refutations.setdefault(candidate, Refutation([observation], run.executed, run.is_forecast))
        return None

    def _could_change(self, component: int, run: Run) -> bool:
        """A first value matters only to a run that an unset one ends, or that goes on past such flaws."""
        if self.problem.components[component].kind is Kind.DECLARATION and not self.problem.tolerated:
            return component in run.executed and run.failure is not None and run.failure.kind == "uninitialised-read"
        return component in run.executed

    def replay(self, candidate: Candidate, observation: int, behaviour: Behaviour, deadline: Deadline) -> bool | None:
        """Whether the test passes; None if other choices could change that."""
        if self.problem.options.per_iteration:
            return None
        run = self.run(observation, behaviour, deadline)
        if self.accept(candidate, observation, behaviour, run):
            return True
        is_the_only_run = not (run.choices or behaviour.steered or self.problem.program.arbitrary_undefined)
        if not (is_the_only_run and run.has_failed):
            return None
        self.refutations[candidate] = Refutation([observation], run.executed)
        return False

    def replay_recent(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool | None:
        if observation in self.witnesses[candidate]:
            return True
        if (candidate, observation) not in self._steerings:
            for behaviour in self.recent(candidate)[:]:
                if (verdict := self.replay(candidate, observation, behaviour, deadline)) is not None:
                    return verdict
        return None

    def imitate(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool | None:
        """Whether the test passes if the components do as in some run that passes; None if not."""
        behaviours = self.imitation.behaviours(candidate, observation, self._models(observation), deadline)
        with suppress(InputError):
            for behaviour in behaviours if self.is_free else ():
                if behaviour.steered and self.replay(candidate, observation, behaviour, deadline):
                    return True
        return None

    def _models(self, observation: int) -> dict[Candidate, Behaviour]:
        """The witnesses of the best diagnoses. Faulty prints alone leave every value as it was."""
        components, models = self.problem.components, {}
        for diagnosis in sorted(self.diagnoses, key=self.problem.cost)[: tuning.MODELS_TO_IMITATE]:
            witness = self.witnesses[diagnosis].get(observation)
            if witness and witness.behaviour and any(components[s.component].kind not in PRINTING for s in diagnosis):
                models[diagnosis] = witness.behaviour
        return models

    def steer(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool | None:
        """Whether the test can pass; None if there is nothing more to try. It goes on where it stopped last time."""
        if not self.is_free or (member := self._member_to_steer(candidate)) is None:
            return None
        points = self.problem.evaluator.outline.points_of[member]
        others = frozenset(site.component for site in candidate) - {member}
        if (candidate, observation) not in self._steerings:
            for behaviour in () if others else self._constants(observation, points):
                if self.replay(candidate, observation, behaviour, deadline):
                    return True
            run = partial(self.run, observation, traces=tuning.TRACED_PER_TRIAL)
            steerable = [point for point in points if point.choice or point.store]
            self._steerings[candidate, observation] = [Steering(point, run, others) for point in steerable]
        steerings = self._steerings[candidate, observation]
        while steerings:
            steerings.append(steering := steerings.pop(0))
            found = steering.advance(deadline)
            if found and self.accept(candidate, observation, *found):
                return True
            if not found:
                steerings.pop()
                if steering.is_exhaustive and len(points) == 1:
                    self.refutations[candidate] = Refutation([observation], frozenset(steering.reached))
                    return False
        return None

    def _member_to_steer(self, candidate: Candidate) -> int | None:
        """The only one, or the only one with more to decide than an array's size, a first value or a print has."""
        members = [site.component for site in candidate]
        if len(members) > 1:
            members = [member for member in members if self.problem.components[member].kind not in _PASSIVE]
        return members[0] if len(members) == 1 else None

    def aim(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool | None:
        """Whether the test passes with some real numbers for the components; None if none are found in time."""
        faulty = frozenset(site.component for site in candidate)
        points = (
            point for component in sorted(faulty) for point in self.problem.evaluator.outline.points_of[component]
        )
        reals = [node for point in points for node in _choices_of(point) if node.type.is_float]
        if not self.is_free or not 0 < len(reals) <= tuning.MOST_AIMED:
            return None
        from .aiming import Aiming

        aiming = self._aimings.setdefault(
            (candidate, observation), Aiming(faulty, reals, partial(self.run, observation))
        )
        with suppress(OutOfTime):
            return self.accept(candidate, observation, *aiming.advance(deadline)) or None
        return None

    def explore(
        self,
        candidate: Candidate,
        observation: int,
        deadline: Deadline,
        bounds: Bounds | None = None,
        may_escape: Collection[Place] = (),
    ) -> bool | set[Place] | None:
        """Whether the test can pass, or the bounds that a path may escape from; None if its paths do not tell."""
        problem = self.problem
        if not self.is_free:
            return None
        found = self.explorations.advance(candidate, observation, bounds or problem.bounds(observation), deadline)
        if found is None:
            return None
        if isinstance(found, Behaviour):
            return self.replay(candidate, observation, found, deadline.unlimited())
        problem.met_a_bound |= bool(found.cut_off)
        if escapes := found.cut_off.intersection(may_escape):
            return escapes
        self.refutations[candidate] = Refutation([observation], frozenset(found.reached), bool(found.cut_off))
        return False

    def _constants(self, observation: int, points: list[ir.Relax]) -> Iterator[Behaviour]:
        """For a component that computes nothing to deviate from: leave a call out, or give a variable a first value."""
        component = points[0].component
        if component.kind is Kind.CALL:
            yield Behaviour([component.id], self.idle)
        elif component.kind is Kind.DECLARATION:
            nodes = _choices_of(points[0])
            wanted = miss_of(self.problem.failing_runs[observation]).wanted
            for value in dict.fromkeys((1, -1, wanted or 1)) if nodes else ():
                yield Behaviour([component.id], {node: [fitted(node.type, value)] for node in nodes})

    def probe(self, candidate: Candidate, deadline: Deadline, work: float) -> None:
        """Try to settle a candidate, with that much work for each test."""
        with suppress(OutOfTime):
            if self.refutation(candidate, deadline) or candidate in self.diagnoses or self.is_coupled(candidate):
                return
            for observation in self.observations:
                verdict = self.replay_recent(candidate, observation, deadline)
                if not (self.steer(candidate, observation, deadline.allowing(work)) if verdict is None else verdict):
                    break

    def refute_by_a_conflict(
        self, candidate: Candidate, observations: Sequence[int], deadline: Deadline, *, closely: bool = True
    ) -> bool:
        """Whether a new one is found that the candidate misses."""
        if not self.is_free:
            return False
        components = frozenset(site.component for site in candidate)
        conflict = self.conflicts.find(components, observations, self.best_cost, deadline, closely=closely)
        return self._refute_by(conflict, candidate, deadline)

    def refute_by_spelling(self, candidate: Candidate, deadline: Deadline) -> bool:
        components = frozenset(site.component for site in candidate)
        return self._refute_by(
            self.conflicts.find_by_spelling(components, self.best_cost, deadline), candidate, deadline
        )

    def _refute_by(self, conflict: Conflict | None, candidate: Candidate, deadline: Deadline) -> bool:
        if conflict:
            self.note(conflict)
            self.refutation(candidate, deadline)
        return conflict is not None

    def lift_bounds(self, candidate: Candidate, deadline: Deadline) -> None:
        """Replace a refutation that rests on the bounds by a conflict, if there is one. That holds at any length."""
        components = [site.component for site in candidate]
        if not self.conflicts.missed_by(components):
            self.refute_by_a_conflict(candidate, self.observations, deadline)
        if conflict := self.conflicts.missed_by(components):
            self.refutations[candidate] = Refutation([conflict.observation], conflict.components)

    def note(self, conflict: Conflict) -> None:
        self.conflicts.add(conflict)
        refutation = Refutation([conflict.observation], conflict.components)
        singles = (frozenset([Site(component)]) for component in sorted(self.problem.suspects - conflict.components))
        self.refutations.update((single, refutation) for single in singles if single not in self.diagnoses)

    @cached_property
    def idle(self) -> Choices:
        """The choices with which a faulty component leaves out all that it can."""
        nodes = (operand for node in self.problem.program.instructions() for operand in ir.operands(node))
        return {node: [1] for node in nodes if isinstance(node, ir.Choose) and node.usually_zero}
