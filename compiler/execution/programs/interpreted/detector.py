"""Finding a repeated state in the frames of a translated program, which itself only says when to look."""

from collections.abc import Mapping
from types import FrameType

from cfc.execution.programs.failures import Poison
from cfc.execution.programs.hangs import WINDOW, Look, deciding_state
from cfc.execution.programs.runs import Outline
from cfc.ir import nodes as ir


class HangDetector:
    """Changes of memory are not counted in Python, so a loop that they decide runs on until it moves."""

    def __init__(self, outline: Outline, names: Mapping[ir.Var, str]) -> None:
        self.outline = outline
        self.names = names
        self._watched: dict[int, tuple[tuple[Look, ...], list[str], list[str]]] = {}
        # At the start of the last window, by loop and by the frame that it runs in.
        self._states: dict[tuple[int, int], str] = {}

    def is_proven(self, label: int, iteration: int, frame: FrameType) -> bool:
        if label not in self._watched:
            self._watched[label] = self._to_watch(label)
        looks, own, shared = self._watched[label]
        if not any(iteration & mask == bits for mask, bits in looks):
            return False
        values = *map(frame.f_locals.get, own), *map(frame.f_globals.get, shared)
        # As text, a NaN equals itself and the two zeros differ.
        state = repr([None if type(value) is Poison else value for value in values])
        if iteration % WINDOW:
            return state == self._states[label, id(frame)]
        self._states[label, id(frame)] = state
        return False

    def _to_watch(self, label: int) -> tuple[tuple[Look, ...], list[str], list[str]]:
        """When to look, and at which locals and globals. Few loops run long enough to be asked."""
        outline = self.outline
        function = outline.program.functions[outline.loop_places[label][0]]
        variables, includes_memory, looks = deciding_state(outline.loops[label], function, outline.calls)
        own = [self.names[var] for var in variables if not var.is_global]
        return () if includes_memory else looks, own, [self.names[var] for var in variables if var.is_global]
