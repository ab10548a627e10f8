"""Patterns as a nondeterministic automaton over bytes.

Thompson's construction makes nodes of a pattern. The automaton is never made deterministic ahead of need, so
matching takes time in proportion to the text times the pattern, whatever they are.
"""

from collections.abc import Sequence
from typing import NamedTuple

from cfc import tuning
from cfc.errors import InputError

from .expectation import FILE_MARK, Segment
from .patterns import Ahead, Anchor, Bytes, Choice, Item, Repeat, bytes_of, parse

# A set of bytes is an integer with a bit for each, and one more for the end of the text.
END, BYTES = 1 << 256, (1 << 256) - 1
_ANYTHING = END | BYTES
_AT_START, _AFTER_NEWLINE, _AFTER_WORD, _AFTER_OTHER = range(4)

# A node, and what the last byte was if the pattern asks.
State = tuple[int, int]


_NEWLINE = 1 << 10


class _Node(NamedTuple):
    """Takes one of `members`, or nothing if there are none. It can be passed only if the next byte is in `ahead`."""

    members: int
    targets: list[int]
    ahead: tuple[int, int, int, int] | None = None


class Automaton:
    """The `segments` in a row must match the whole text. Each node knows its segment."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        self.nodes: list[_Node] = [_Node(0, [])]
        self.segment_of = [len(segments)]
        self.looks_back = False
        self.ignored = [sum(1 << byte for byte in segment.ignored) for segment in (*segments, *segments[-1:])] or [0]
        # Where one segment takes a byte that another ignores, the text starts anew.
        self.restarts = max(self.ignored)
        self._moves: dict[State, tuple[list[tuple[int, int]], bool]] = {}
        start = 0
        for index, segment in reversed(list(enumerate(segments))):
            first = len(self.nodes)
            limit = first + tuning.MOST_PATTERN_NODES + 4 * len(segment.pattern)
            start = self._item(parse(segment.pattern), start, limit)
            self.segment_of += [index] * (len(self.nodes) - first)
        self.start: State = start, _AT_START

    def moves(self, state: State) -> tuple[list[tuple[int, int]], bool]:
        """Each set of bytes that can come next with the node that it leads to, and whether the text may end."""
        if state not in self._moves:
            found, may_end = [], False
            seen: dict[int, int] = {}
            pending = [(state[0], _ANYTHING)]
            while pending:
                number, allowed = pending.pop()
                members, targets, ahead = self.nodes[number]
                allowed &= (ahead[state[1]] if ahead else _ANYTHING) & ~seen.get(number, 0)
                seen[number] = seen.get(number, 0) | allowed
                if taken := members & allowed & ~self.ignored[self.segment_of[number]]:
                    found.append((taken, targets[0]))
                elif allowed and not members:
                    may_end |= not number and bool(allowed & END)
                    pending += ((target, allowed) for target in targets)
            self._moves[state] = found, may_end
        return self._moves[state]

    def step(self, states: frozenset[State], byte: int) -> frozenset[State]:
        context = self.context(byte)
        moved = [(node, context) for state in states for members, node in self.moves(state)[0] if members >> byte & 1]
        stayed = (state for state in states if self.ignored[self.segment_of[state[0]]] >> byte & 1)
        return frozenset((*moved, *stayed) if self.restarts else moved)

    def successors(self, state: State) -> list[tuple[int, State]]:
        word = bytes_of(rb"\w")
        classes = {_AFTER_NEWLINE: _NEWLINE, _AFTER_WORD: word, _AT_START: self.restarts}
        classes[_AFTER_OTHER] = BYTES & ~word & ~_NEWLINE & ~self.restarts
        ignored = self.ignored[self.segment_of[state[0]]]
        return [(ignored, state)] * bool(ignored) + [
            (members & among, (node, context))
            for members, node in self.moves(state)[0]
            for context, among in (classes if self.looks_back else {_AT_START: BYTES}).items()
            if members & among
        ]

    def context(self, byte: int) -> int:
        if not self.looks_back or self.restarts >> byte & 1:
            return _AT_START
        return _AFTER_NEWLINE if byte == 10 else _AFTER_WORD if bytes_of(rb"\w") >> byte & 1 else _AFTER_OTHER

    def _node(self, node: _Node, limit: int) -> int:
        if len(self.nodes) > limit:
            raise InputError(f"this pattern repeats too much: it needs more than {tuning.MOST_PATTERN_NODES:,} states")
        self.nodes.append(node)
        return len(self.nodes) - 1

    def _sequence(self, items: list[Item], after: int, limit: int) -> int:
        for item in reversed(items):
            after = self._item(item, after, limit)
        return after

    def _item(self, item: Item, after: int, limit: int) -> int:
        match item:
            case Bytes(members):
                return self._node(_Node(members, [after] * bool(members), None if members else (0, 0, 0, 0)), limit)
            case Choice([only]):
                return self._sequence(only, after, limit)
            case Choice(arms):
                return self._node(_Node(0, [self._sequence(arm, after, limit) for arm in arms]), limit)
            case Repeat():
                return self._repeat(item, after, limit)
            case Anchor():
                return self._node(_Node(0, [after], self._anchor(item)), limit)
            case Ahead(members, is_negated):
                allowed = _ANYTHING & ~members if is_negated else members
                return self._node(_Node(0, [after], (allowed, allowed, allowed, allowed)), limit)

    def _repeat(self, repeat: Repeat, after: int, limit: int) -> int:
        (body, least, most), start = repeat, after
        if most is None:
            start = self._node(_Node(0, [after]), limit)
            self.nodes[start].targets.append(self._item(body, start, limit))
        for _ in range(0 if most is None else most - least):
            start = self._node(_Node(0, [after, self._item(body, start, limit)]), limit)
        for _ in range(least):
            start = self._item(body, self._node(_Node(0, [start]), limit), limit)
        return start

    def _anchor(self, anchor: Anchor) -> tuple[int, int, int, int]:
        sign, word = anchor.text[-1:], bytes_of(rb"\w")
        if sign in b"$Zz":
            allowed = END | 1 << FILE_MARK[0] | _NEWLINE * (anchor.is_multiline and sign == b"$")
            return allowed, allowed, allowed, allowed
        self.looks_back = True
        if sign in b"^A":
            return _ANYTHING, _ANYTHING * (anchor.is_multiline and sign == b"^"), 0, 0
        outside = word if sign == b"b" else _ANYTHING & ~word
        return outside, outside, _ANYTHING & ~outside, outside
