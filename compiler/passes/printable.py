"""What a program could print if every branch went any way and every printed variable had any value.

That is a regular language, so no loop is unrolled and no recursion followed. If the expected output is not
in it, no fault in the logic can explain the test: the text itself is wrong or missing somewhere.
"""

from collections import defaultdict
from collections.abc import Collection

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir import nodes as ir
from cfc.ir.calls import CallGraph
from cfc.observations.programs.comparisons.expectation import Expectation

_Printing = ir.Print | ir.PrintValue | ir.PrintAnything
_RETURN = -1
# For each state of the expected text, in edges.
_PRICES: dict[type, float] = {ir.Print: 0.3, ir.PrintValue: 10, ir.PrintAnything: 0.3}


class Printable:
    """An automaton over output instructions, in which the `relaxed` components may take either arm.

    `in_any_order`, any statement may follow any other.
    """

    def __init__(self, calls: CallGraph, relaxed: Collection[int], *, in_any_order: bool = False) -> None:
        self.calls = calls
        self.relaxed = relaxed
        self.edges: list[list[tuple[_Printing | None, int]]] = []
        self.shared: dict[str, tuple[int, int]] = {}
        self.exit = self._state()
        self.anywhere = self._state((None, self.exit)) if in_any_order else None
        self.start = self._after_a_statement(self._call(ir.ENTRY, self.exit))

    def includes(self, expected: Expectation, deadline: Deadline) -> bool:
        """The states of the expected text that are new at a state go on together, since a free print makes many."""
        seen, pending = defaultdict(set[int], {self.start: {0}}), {self.start: {0}}
        while pending and seen[self.exit].isdisjoint(expected.finals):
            deadline.check()
            state, cursor = pending.popitem()
            for node, target in self.edges[state]:
                deadline.spend(tuning.WORK_PER_EDGE * (1 + len(cursor) * _PRICES.get(type(node), 0)))
                if following := _after(expected, cursor, node) - seen[target]:
                    seen[target] |= following
                    pending.setdefault(target, set()).update(following)
        return not seen[self.exit].isdisjoint(expected.finals) or not expected.is_exact

    def _state(self, *edges: tuple[_Printing | None, int]) -> int:
        self.edges.append(list(edges))
        return len(self.edges) - 1

    def _either(self, *targets: int) -> int:
        return targets[0] if len(set(targets)) == 1 else self._state(*((None, target) for target in targets))

    def _after_a_statement(self, following: int) -> int:
        return following if self.anywhere is None else self._either(following, self.anywhere)

    def _call(self, name: str, after: int) -> int:
        body = self.calls.program.functions[name].body
        if name not in self.calls.recursive and len(self.edges) < tuning.STATES_FOR_COPIES:
            self._state()  # So that functions which print nothing count against the copies too.
            return self._body(body, after, {_RETURN: after})
        if name not in self.shared:
            entry, end = self.shared[name] = self._state(), self._state()
            self.edges[entry].append((None, self._body(body, end, {_RETURN: end})))
        entry, end = self.shared[name]
        self.edges[end].append((None, after))
        return entry

    def _body(self, body: ir.Body, after: int, labels: dict[int, int]) -> int:
        """The state before `body`, given the one after it and those that its jumps lead to."""
        for node in reversed(body):
            after = self._instruction(node, after, labels)
        return after

    def _instruction(self, node: ir.Instruction, after: int, labels: dict[int, int]) -> int:
        match node:
            case ir.Print() | ir.PrintValue() | ir.PrintAnything():
                return self._state((node, after))
            case ir.Relax():
                return self._relax(node, self._after_a_statement(after), labels)
            case ir.If():
                return self._either(*(self._body(arm, after, labels) for arm in ir.bodies(node)))
            case ir.Block():
                return self._body(node.body, after, labels | {node.label: after})
            case ir.Loop():
                top = self._state()
                self.edges[top].append((None, self._body(node.header + node.body, top, labels | {node.label: after})))
                return top
            case ir.Leave():
                return labels[node.label]
            case ir.Return():
                return labels[_RETURN]
            case ir.Exit():
                return self.exit
            case ir.Call():
                return self._call(node.function, after)
        return after

    def _relax(self, node: ir.Relax, after: int, labels: dict[int, int]) -> int:
        arms = ir.bodies(node) if node.component.id in self.relaxed else [node.healthy]
        start = self._either(*(self._body(arm, after, labels) for arm in arms))
        if self.anywhere is not None:
            self.edges[self.anywhere].append((None, start))
        return start


def _after(expected: Expectation, cursor: set[int], node: _Printing | None) -> set[int]:
    match node:
        case ir.PrintAnything():
            return expected.after_anything(cursor)
        case ir.Print(text=text):
            pass
        case ir.PrintValue(value=ir.Const() as constant):
            text = node.conversion.render(constant.value)
        case ir.PrintValue():
            return {
                each.end for state in cursor for each in expected.spellings(state, node.conversion, node.value.type)
            }
        case None:
            return cursor
    return {end for state in cursor for end in expected.after(state, text)}
