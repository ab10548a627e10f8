"""Output that must match a pattern."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from cfc.ir.formats import Conversion
from cfc.ir.types import Type

from .automaton import Automaton, State
from .expectation import Expectation, Segment, Spelling
from .ranges import RangeFinder


class Pattern(Expectation):
    """A position numbers a set of the automaton's states, as they are met. Its states are numbered by segment."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        super().__init__()
        self.segments = segments
        self.automaton = Automaton(segments)
        self.sets = [frozenset([self.automaton.start])]
        self.positions = {self.sets[0]: 0}
        self.steps: list[dict[int, int | None]] = [{}]
        self.ranges = RangeFinder(self._after_byte)

    def _position(self, states: frozenset[State]) -> int | None:
        if states and states not in self.positions:
            self.positions[states] = len(self.sets)
            self.sets.append(states)
            self.steps.append({})
        return self.positions.get(states)

    def step(self, position: int, byte: int) -> int | None:
        known = self.steps[position]
        if byte not in known:
            known[byte] = self._position(self.automaton.step(self.sets[position], byte))
        return known[byte]

    def accepts(self, pieces: Sequence[bytes]) -> bool:
        position = self.walk(0, pieces[0])
        for piece in pieces[1:]:
            if position is None:
                break
            position = self._position(frozenset(self._closure(self.sets[position])))
            position = None if position is None else self.walk(position, piece)
        return position is not None and any(self.automaton.moves(state)[1] for state in self.sets[position])

    def progress(self, position: int) -> int:
        return max(self.automaton.segment_of[node] for node, _ in self.sets[position])

    def wanted(self, position: int, length: int) -> bytes:
        following = self.segments[self.progress(position) :][:length]
        return b"".join(segment.text for segment in following)[:length]

    def _closure(self, states: Iterable[State], last_segment: int | None = None) -> list[State]:
        found = list(states)
        seen = set(found)
        for state in found:
            if last_segment is None or self.automaton.segment_of[state[0]] <= last_segment:
                new = dict.fromkeys(target for _, target in self.automaton.successors(state) if target not in seen)
                seen.update(new)
                found += new
        return found

    @cached_property
    def _all(self) -> list[State]:
        start, *others = self._closure([self.automaton.start])
        return [start, *sorted(others, key=lambda state: self.automaton.segment_of[state[0]])]

    @cached_property
    def _numbers(self) -> dict[State, int]:
        return {state: number for number, state in enumerate(self._all)}

    @property
    def states(self) -> range:
        return range(len(self._all))

    @cached_property
    def finals(self) -> Collection[int]:
        return [number for number, state in enumerate(self._all) if self.automaton.moves(state)[1]]

    def edges(self) -> list[tuple[int, int, int]]:
        """Each state, a set of bytes, and the state that they lead to."""
        successors = self.automaton.successors
        return [
            (n, members, self._numbers[end]) for n, state in enumerate(self._all) for members, end in successors(state)
        ]

    def _after_byte(self, states: frozenset[int], byte: int) -> frozenset[int]:
        position = self._position(frozenset(map(self._all.__getitem__, states)))
        following = None if position is None else self.step(position, byte)
        return frozenset() if following is None else frozenset(map(self._numbers.__getitem__, self.sets[following]))

    def after(self, state: int, data: bytes) -> Collection[int]:
        return sorted(self.ranges.after(frozenset([state]), data))

    def _spell(self, state: int, conversion: Conversion, type: Type) -> list[Spelling]:
        text = self.wanted(self._position(frozenset([self._all[state]])) or 0, 200)
        found, is_whole = self.ranges.spellings(state, conversion, type, text)
        self.is_exact &= is_whole
        return found

    def reachable(self, state: int) -> tuple[Collection[int], range]:
        """Any state two segments on can be reached, unless an anchor says that some text must not come first."""
        segment_of, origin = self.automaton.segment_of, self._all[state]
        last = None if self.automaton.looks_back else segment_of[origin[0]] + 1
        near = sorted(map(self._numbers.__getitem__, self._closure([origin], last)))
        if last is None:
            return near, range(len(self._all), len(self._all))
        first = bisect_right(self._all, last + 1, lo=1, key=lambda state: segment_of[state[0]])
        rest = self._closure(map(self._all.__getitem__, near), last + 1)
        return sorted(n for n in map(self._numbers.__getitem__, rest) if n < first), range(first, len(self._all))
