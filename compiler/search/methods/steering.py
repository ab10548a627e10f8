"""Looking for a passing run by steering one component, with no solver.

The search is best first. A node is a list of deviations, and its children add a later one. A run is the better the
more of its output is right and the nearer its first wrong number is to the wanted one. For a condition the children
are all that there are, so a search that runs dry proves that the condition cannot explain the test. There the plans
with fewest deviations get every other turn, since the way to a passing run may lead through worse ones.
"""

import heapq
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, count, cycle, islice, zip_longest

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.divergence import Miss, miss_of
from cfc.execution.programs.runs import EVER, Action, Behaviour, Deviation, Run
from cfc.ir import nodes as ir
from cfc.ir.components import PRINTING, Candidate, Kind
from cfc.ir.types import U1, Number, Type, to_single
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger, Refutation

from .base import Method, Question, Verdict

_PASSIVE = {Kind.SIZE, Kind.DECLARATION, *PRINTING}
Runner = Callable[[Behaviour, Deadline], Run]
_Plan = tuple[Deviation, ...]
# The number that a point computed in each execution that was traced.
_Had = Mapping[int, Number | None]
_Queue = list[tuple[tuple[float, ...], int, "_Node"]]


def _from_both_ends(executions: range) -> Iterator[int]:
    """The last executions before the wrong output matter most, and then the first."""
    half = len(executions) // 2
    pairs = zip_longest(reversed(executions[half:]), executions[:half])
    return (execution for pair in pairs for execution in pair if execution is not None)


def fitted(type: Type, value: Number) -> Number:
    if type.is_float:
        return to_single(value) if type.bits == 32 else float(value)
    return type.wrap(round(value))


class _Node:
    """A plan that has been run. It ranks by `badness`, which is its parent's if it is no better itself."""

    def __init__(self, badness: tuple[float, ...], miss: Miss | None, children: Iterator[_Plan]) -> None:
        self.badness = badness
        self.miss = miss
        self.children = children


class _Plans:
    """One point in one test, beside components that are `faulty`. `advance` may be called again and again."""

    def __init__(self, point: ir.Relax, run: Runner, faulty: Collection[int] = ()) -> None:
        self.faulty = faulty
        self.point = point
        self.run = run
        self.is_boolean = point.type is U1
        self.order = count()
        root = _Node((), None, iter([()]))
        self.nearest: _Queue = [((), next(self.order), root)]
        self.shortest: _Queue = []
        self.turns = cycle((self.nearest, self.shortest))
        self.is_exhaustive = self.is_boolean
        self.reached: set[int] = set()
        # The work of the run without deviations.
        self.usual_work = math.inf

    def advance(self, deadline: Deadline) -> tuple[Behaviour, Run] | None:
        """A passing run; None once there is nothing more to try."""
        while self.nearest:
            deadline.check()
            queue = next(self.turns) or self.nearest
            parent = queue[0][-1]
            plan = next(parent.children, None)
            if plan is None:
                heapq.heappop(queue)
                continue
            behaviour = Behaviour(self.faulty, steered={self.point: plan})
            run = self._run_or_put_back(plan, parent, behaviour, deadline)
            if run.passed:
                # The bounds may rule this run out, and its children are never made.
                self.is_exhaustive = False
                return behaviour, run
            self.is_exhaustive &= not (run.is_undecided or run.choices) and len(run.trace) < tuning.TRACED_PER_TRIAL
            self.reached |= run.executed if self.is_exhaustive else set()
            self._keep(plan, run, parent)
        return None

    def _keep(self, plan: _Plan, run: Run, parent: _Node) -> None:
        """A plan that is no better than its parent waits until the parent has had its turn."""
        miss = miss_of(run)
        is_better = parent.miss is None or miss.badness < parent.miss.badness
        has_room = len(self.nearest) * len(run.trace) < tuning.TRACED_IN_ALL_PLANS
        if not is_better and not (self.is_boolean and has_room):
            self.is_exhaustive = False
            return
        node = _Node(miss.badness if is_better else parent.badness, miss, self._children(plan, run, miss, parent.miss))
        heapq.heappush(self.nearest, ((*node.badness, not is_better, len(plan)), next(self.order), node))
        if self.is_boolean:
            heapq.heappush(self.shortest, ((len(plan), *miss.badness), next(self.order), node))

    def _run_or_put_back(self, plan: _Plan, parent: _Node, behaviour: Behaviour, deadline: Deadline) -> Run:
        """A plan that the work runs out on is given up only if its run is much longer than the usual one."""
        start = deadline.work
        try:
            run = self.run(behaviour, deadline)
        except OutOfTime:
            if deadline.work - start < tuning.SLOWDOWN_OF_A_PLAN * self.usual_work:
                parent.children = chain([plan], parent.children)
            else:
                self.is_exhaustive = False
            raise
        self.usual_work = self.usual_work if plan else deadline.work - start
        return run

    def _children(self, plan: _Plan, run: Run, miss: Miss, parent: Miss | None) -> Iterator[_Plan]:
        had = {entry.execution: entry.value for entry in run.trace}
        late = [entry.execution for entry in run.trace if entry.printed > miss.right]
        first = plan[-1].last + 1 if plan else 0
        end = min(late, default=run.executions[run.outline.numbers[self.point]])
        changes = (self._flips if self.is_boolean else self._values)(range(first, end), had, miss)
        return chain(self._extrapolated(plan, miss, parent), ((*plan, change) for change in changes))

    def _extrapolated(self, plan: _Plan, miss: Miss, parent: Miss | None) -> Iterator[_Plan]:
        """If the last deviation moved the wrong number part of the way, a multiple of it may go all the way."""
        if parent and parent.matched == miss.matched and miss.wanted is not None and plan[-1].last != EVER:
            if miss.got is None or parent.got is None or miss.got == parent.got:
                return
            last, times = plan[-1], (miss.wanted - parent.got) / (miss.got - parent.got)
            if last.action is Action.ADD and not self.is_boolean:
                yield *plan[:-1], last._replace(amount=fitted(self.point.type, last.amount * times))
            if 1 < times < EVER / 4 and last.first == last.last:
                yield *plan[:-1], last._replace(last=last.first + round(times) - 1)
                if not plan[:-1] and last.first >= round(times):
                    yield (last._replace(first=last.first - round(times) + 1),)

    def _flips(self, executions: range, had: _Had, miss: Miss) -> Iterator[Deviation]:
        single = _single_flips(executions, had)
        if self.usual_work > tuning.WORK_OF_A_DEAR_RUN:
            # A lasting deviation often makes the run longer still.
            yield from islice(single, 1)
        if _may_be_all_of_many(executions, miss):
            yield from (Deviation(0, EVER, action, value) for action, value in _ALWAYS)
        if len(executions) > tuning.EXECUTIONS_OF_A_LOOP:
            # Where a run went wrong, a loop may have to go on long in another way.
            yield from (Deviation(executions[-1], EVER, Action.SET, value) for value in (0, 1))
        yield from single

    def _values(self, executions: range, had: _Had, miss: Miss) -> Iterator[Deviation]:
        type, setting = self.point.type, Action.SET if self.point.choice else Action.REPLACE
        gap = [] if miss.got is None or miss.wanted is None else [miss.wanted - miss.got]
        changes: list[tuple[Action, Number]] = [(setting, miss.wanted)] if miss.wanted is not None else []
        changes += [*((Action.ADD, amount) for amount in (*gap, 1, -1)), (setting, 0), (setting, 1)]
        if self.point.component.kind is Kind.ASSIGNMENT and self.point.healthy:
            changes.append((Action.SKIP, 0))
        changes = list(dict.fromkeys((action, fitted(type, amount)) for action, amount in changes))
        if _may_be_all_of_many(executions, miss):
            yield from (Deviation(0, EVER, *change) for change in changes)
        for execution in _from_both_ends(executions):
            for action, amount in changes:
                if action is not setting or had.get(execution) != amount:
                    yield Deviation(execution, execution, action, amount)


def _may_be_all_of_many(executions: range, miss: Miss) -> bool:
    """A run that ended early might have had more."""
    return 0 in executions and (len(executions) > 1 or not miss.finished)


def _single_flips(executions: range, had: _Had) -> Iterator[Deviation]:
    for execution in _from_both_ends(executions):
        value = had.get(execution)
        if value is None and len(had) >= tuning.TRACED_PER_TRIAL:
            yield Deviation(execution, execution, Action.ADD, 1)
        else:
            # With no value, the condition itself failed there.
            for wanted in (0, 1) if value is None else (1 - value,):
                yield Deviation(execution, execution, Action.SET, wanted)


_ALWAYS: Sequence[tuple[Action, int]] = ((Action.ADD, 1), (Action.SET, 0), (Action.SET, 1))


class Steering(Method):
    """Of a set, one member is steered, if the others have no more to decide than a size, a first value or a print."""

    name = "steering"

    def __init__(self, problem: ProgramProblem, ledger: Ledger) -> None:
        super().__init__(problem, ledger)
        self._searches: dict[tuple[Candidate, int], list[_Plans]] = {}

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        problem, observation, members = self.problem, question.observation, question.components
        active = members if len(members) == 1 else {c for c in members if problem.components[c].kind not in _PASSIVE}
        if len(active) != 1:
            return None
        points = problem.evaluator.outline.points_of[min(active)]
        if (key := (question.candidate, observation)) not in self._searches:
            for behaviour in self._constants(observation, points) if active == members else ():
                if verdict := self.tried(question, behaviour, budget):
                    return verdict
            run = partial(problem.run, observation, traces=tuning.TRACED_PER_TRIAL)
            self._searches[key] = [
                _Plans(point, run, members - active) for point in points if point.choice or point.store
            ]
        searches = self._searches[key]
        while searches:
            searches.append(plans := searches.pop(0))
            if found := plans.advance(budget):
                if witness := self.witness(observation, *found):
                    return witness
            elif searches.pop().is_exhaustive and len(points) == 1:
                return Refutation([observation], frozenset(plans.reached))
        return None

    def _constants(self, observation: int, points: list[ir.Relax]) -> Iterator[Behaviour]:
        """For a component that computes nothing to deviate from: leave a call out, or give a variable a first value."""
        component = points[0].component
        if component.kind is Kind.CALL:
            yield Behaviour([component.id], self.problem.idle_choices)
        elif component.kind is Kind.DECLARATION and (nodes := choices_of(points[0])):
            for value in dict.fromkeys((1, -1, miss_of(self.problem.failing_runs[observation]).wanted or 1)):
                yield Behaviour([component.id], {node: [fitted(node.type, value)] for node in nodes})


def choices_of(point: ir.Relax) -> list[ir.Choose]:
    return [each for node in ir.walk(point.faulty) for each in ir.operands(node) if isinstance(each, ir.Choose)]
