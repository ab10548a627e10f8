"""What each variable and element held at any moment of a traced run, and whether that value was ever read."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from cfc.execution.programs.failures import Poison
from cfc.ir import nodes as ir
from cfc.ir.components import Component
from cfc.ir.operations import DivisionError, compute
from cfc.ir.types import Number, split_pointer
from cfc.source import Span

from .naming import name_of
from .steps import Access, Call, Step, Trace

_Named = ir.Var | ir.Load | ir.Store


class Moment(NamedTuple):
    """Just before the step with this `index`. At a condition, `outcome` is the way that it went."""

    call: Call
    step: int
    outcome: bool | None = None


class _Unknown(Exception):
    pass


class _Unset(Exception):
    """The value is undefined, or lies outside every object."""


class History:
    """Up to the symptom, since an edit must make a difference before that. Names are the program's, without spaces."""

    def __init__(self, trace: Trace, program: ir.Program) -> None:
        assert trace.symptom
        self.trace, self.program, self.end = trace, program, trace.symptom.index
        self._steps: dict[str, dict[Call, list[Step]]] = defaultdict(lambda: defaultdict(list))
        for step in trace.steps:
            self._steps[step.call.function][step.call].append(step)
        self._written, self._crossings = cache(self._names), cache(self._crossings_in)
        self._executions = cache(self._points)

    def moments_at(self, component: Component) -> list[Moment]:
        return self._executions(component.function).get(component.id, [])

    def moments_beside(self, function: str, statement: Span, *, is_after: bool) -> list[Moment]:
        """At which the run enters a statement, or has just left it."""
        found = []
        for spans, moments in self._crossings(function).items():
            outer, inner = spans[::-1] if is_after else spans
            if inner and statement.holds(inner) and not (outer and statement.holds(outer)):
                found += moments
        return sorted(found, key=attrgetter("step"))

    def values(self, name: str, place: Component, moments: Sequence[Moment]) -> list[Number | None] | None:
        """With None where it is unset. None altogether if the trace does not tell."""
        found: list[Number | None] = []
        node = self._node(name, place)
        for moment in moments:
            try:
                found.append(self._value(node, moment))
            except _Unset:
                found.append(None)
            except _Unknown:
                return None
        return found

    def may_be_read(self, name: str, place: Component, moments: Sequence[Moment]) -> bool:
        """Whether a value that it got at one of these moments could matter."""
        node = self._node(name, place)
        for moment in moments:
            try:
                following = self._around(self._location(node, moment), moment)[1]
            except _Unset:
                continue
            except _Unknown:
                return True
            if following and not following.is_write and following.step <= self.end:
                return True
        return False

    def _points(self, function: str) -> dict[int, list[Moment]]:
        """A condition that writes is taken once it has done so."""
        found = defaultdict(list)
        for step in (step for steps in self._steps[function].values() for step in steps if step.index <= self.end):
            outcome = bool(step.outcome.value) if step.outcome and isinstance(step.outcome.value, int) else None
            moment = Moment(step.call, step.index + bool(step.outcome and step.writes), outcome)
            for component in {point.component.id for point, _ in step.points}:
                found[component].append(moment)
        return found

    def _crossings_in(self, function: str) -> dict[tuple[Span | None, Span | None], list[Moment]]:
        """For each statement and the one that follows it in its call, where None is the call's start or end."""
        found = defaultdict(list)
        for call, steps in self._steps[function].items():
            for before, after in pairwise([None, *steps, None]):
                if (index := after.index if after else steps[-1].index + 1) <= self.end + (after is None):
                    found[before.span if before else None, after.span if after else None].append(Moment(call, index))
        return found

    def _names(self, function: str) -> dict[str, list[tuple[int, _Named]]]:
        """Each with where it is written. A variable whose address is taken is named by its accesses."""
        variables: dict[str, list[tuple[int, _Named]]] = defaultdict(list)
        accesses: dict[str, list[tuple[int, _Named]]] = defaultdict(list)
        for instruction in ir.walk(self.program.functions[function].body if function in self._steps else []):
            for node in (instruction, *ir.subexpressions(instruction)) if instruction.span else ():
                if isinstance(node, _Named) and (name := "".join(name_of(node).split())):
                    start = instruction.span.start if instruction.span else 0
                    (variables if isinstance(node, ir.Var) else accesses)[name].append((start, node))
        return {**variables, **accesses}

    def _node(self, name: str, place: Component) -> _Named | None:
        """The nearest, since two blocks may have variables of one name."""
        written = self._written(place.function).get(name)
        return min(written, key=lambda each: abs(each[0] - place.span.start))[1] if written else None

    def _location(self, node: _Named | None, moment: Moment) -> Hashable:
        if isinstance(node, ir.Var) and name_of(node):
            return node if node.is_global else (moment.call, node)
        if isinstance(node, ir.Load | ir.Store):
            return self._value(node.address, moment)
        raise _Unknown

    def _around(self, location: Hashable, moment: Moment) -> tuple[Access | None, Access | None]:
        accesses = self.trace.accesses.get(location, ())
        at = bisect_left(accesses, moment.step, key=attrgetter("step"))
        return accesses[at - 1] if at else None, accesses[at] if at < len(accesses) else None

    def _value(self, node: ir.Expression | ir.Store | None, moment: Moment) -> Number:
        match node:
            case ir.Const():
                return node.value
            case ir.Var() | ir.Load() | ir.Store():
                return self._contents(node, moment)
            case ir.Apply():
                operands = [self._value(operand, moment) for operand in node.operands]
                try:
                    return compute(node.operation, node.type, node.operands[0].type, operands)
                except DivisionError:
                    raise _Unset from None
            case ir.Bounded():
                return self._value(node.value, moment)
        raise _Unknown

    def _contents(self, node: _Named, moment: Moment) -> Number:
        location, type = self._location(node, moment), node.value.type if isinstance(node, ir.Store) else node.type
        earlier, later = self._around(location, moment)
        if not (known := later if later and not later.is_write else earlier):
            return self._first_contents(location)
        if known.value.__class__ is Poison:
            raise _Unset
        if known.type.size != type.size:
            raise _Unknown
        value: Number = known.value
        return value

    def _first_contents(self, location: Hashable) -> Number:
        if not isinstance(location, int):
            if isinstance(location, ir.Var):
                return 0
            raise _Unset
        number, offset = split_pointer(location)
        if not (block := self.trace.blocks.get(number)):
            raise _Unknown if number else _Unset
        if not 0 <= offset < block.size or (block.origin.data is None and not block.was_cleared):
            raise _Unset
        if block.origin.data:
            raise _Unknown
        return 0
