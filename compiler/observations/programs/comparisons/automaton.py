"""Patterns as a nondeterministic automaton over bytes.

Python's own parser reads a pattern, and Thompson's construction makes nodes of it. The automaton is never made
deterministic ahead of need, so matching takes time in proportion to the text times the pattern, whatever they are.
"""

import re
import warnings
from collections.abc import Sequence
from functools import cache
from re import _constants as sre
from re import _parser
from typing import Any, NamedTuple

from cfc import tuning
from cfc.errors import InputError

from .expectation import FILE_MARK, Segment

# A set of bytes is an integer with a bit for each, and one more for the end of the text.
END, BYTES = 1 << 256, (1 << 256) - 1
_ANYTHING = END | BYTES
_AT_START, _AFTER_NEWLINE, _AFTER_WORD, _AFTER_OTHER = range(4)
_REFUSED = {"GROUPREF": "a back-reference", "GROUPREF_EXISTS": "a conditional group", "ATOMIC_GROUP": "an atomic group"}
_REFUSED |= {"POSSESSIVE_REPEAT": "a possessive repeat", "ASSERT": "looking around by more than the next character"}
_REFUSED["ASSERT_NOT"] = _REFUSED["ASSERT"]

# A node, and what the last byte was if the pattern asks.
State = tuple[int, int]


@cache
def bytes_of(pattern: bytes) -> int:
    return sum(1 << byte for byte in range(256) if re.fullmatch(pattern, bytes([byte])))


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
            parsed = _parsed(segment.pattern)
            start = self._sequence(
                parsed, start, parsed.state.flags, first + tuning.MOST_PATTERN_NODES + 4 * len(segment.pattern)
            )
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

    def _sequence(self, items: Any, after: int, flags: int, limit: int) -> int:
        for kind, argument in reversed(list(items)):
            after = self._item(kind, argument, after, flags, limit)
        return after

    def _item(self, kind: Any, argument: Any, after: int, flags: int, limit: int) -> int:
        if (members := _members(kind, argument, flags)) is not None:
            return self._node(_Node(members, [after] * bool(members), None if members else (0, 0, 0, 0)), limit)
        if kind is sre.BRANCH:
            return self._node(_Node(0, [self._sequence(arm, after, flags, limit) for arm in argument[1]]), limit)
        if kind is sre.SUBPATTERN:
            return self._sequence(argument[3], after, (flags | argument[1]) & ~argument[2], limit)
        if kind in (sre.MAX_REPEAT, sre.MIN_REPEAT):
            return self._repeat(argument, after, flags, limit)
        if kind is sre.AT:
            return self._node(_Node(0, [after], self._anchor(argument, flags)), limit)
        is_ahead = kind in (sre.ASSERT, sre.ASSERT_NOT) and argument[0] > 0 and len(argument[1]) == 1
        if is_ahead and (members := _members(argument[1][0][0], argument[1][0][1], flags)) is not None:
            allowed = members if kind is sre.ASSERT else _ANYTHING & ~members
            return self._node(_Node(0, [after], (allowed, allowed, allowed, allowed)), limit)
        raise InputError(f"{_REFUSED.get(str(kind), kind)} is not supported in a pattern")

    def _repeat(self, argument: Any, after: int, flags: int, limit: int) -> int:
        (least, most, body), start = argument, after
        if most is sre.MAXREPEAT:
            start = self._node(_Node(0, [after]), limit)
            self.nodes[start].targets.append(self._sequence(body, start, flags, limit))
        for _ in range(0 if most is sre.MAXREPEAT else most - least):
            start = self._node(_Node(0, [after, self._sequence(body, start, flags, limit)]), limit)
        for _ in range(least):
            start = self._sequence(body, self._node(_Node(0, [start]), limit), flags, limit)
        return start

    def _anchor(self, code: Any, flags: int) -> tuple[int, int, int, int]:
        is_multiline, word = bool(flags & re.MULTILINE), bytes_of(rb"\w")
        if code in (sre.AT_END, sre.AT_END_STRING):
            allowed = END | 1 << FILE_MARK[0] | _NEWLINE * (is_multiline and code is sre.AT_END)
            return allowed, allowed, allowed, allowed
        self.looks_back = True
        if code in (sre.AT_BEGINNING, sre.AT_BEGINNING_STRING):
            return _ANYTHING, _ANYTHING * (is_multiline and code is sre.AT_BEGINNING), 0, 0
        outside = word if code is sre.AT_BOUNDARY else _ANYTHING & ~word
        return outside, outside, _ANYTHING & ~outside, outside


def _parsed(pattern: bytes) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _parser.parse(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"this pattern cannot be read: {getattr(error, 'msg', 'it is too large')}") from None


def _members(kind: Any, argument: Any, flags: int) -> int | None:
    """The bytes that an item takes, if it takes exactly one."""
    if kind is sre.ANY:
        return BYTES if flags & re.DOTALL else BYTES & ~_NEWLINE
    if kind not in (sre.LITERAL, sre.NOT_LITERAL, sre.IN):
        return None
    members, is_negated = 0, kind is sre.NOT_LITERAL
    for part, value in argument if kind is sre.IN else [(sre.LITERAL, argument)]:
        if part is sre.NEGATE:
            is_negated = True
        elif part is sre.CATEGORY:
            letter = {"DIGIT": b"d", "SPACE": b"s", "WORD": b"w"}[str(value).rpartition("_")[2]]
            members |= bytes_of(b"\\" + (letter.upper() if "NOT" in str(value) else letter))
        else:
            lowest, highest = value if part is sre.RANGE else (value, value)
            members |= (2 << highest) - (1 << lowest)
    if flags & re.IGNORECASE:
        members |= (members & bytes_of(b"[A-Z]")) << 32 | (members & bytes_of(b"[a-z]")) >> 32
    return BYTES & ~members if is_negated else members
