"""Finding a repeated state in the frames of a translated program, which itself only says when to look."""

from collections.abc import Mapping
from types import FrameType

from cfc.execution.programs.failures import Poison
from cfc.execution.programs.hangs import WINDOW, deciding_state
from cfc.execution.programs.runs import Outline
from cfc.ir import nodes as ir


class HangDetector:
    """Memory is not compared in Python, so a loop that they decide runs on until it moves."""

    def __init__(self, outline: Outline, names: Mapping[ir.Var, str]) -> None:
        self.outline = outline
        self.names = names
        self._watched: dict[int, tuple[list[str], list[str]] | None] = {}
        # At the start of the last window, by loop and by the frame that it runs in.
        self._states: dict[tuple[int, int], str] = {}

    def is_proven(self, label: int, iteration: int, frame: FrameType) -> bool:
        if label not in self._watched:
            self._watched[label] = self._to_watch(label)
        if not (watched := self._watched[label]):
            return False
        own, shared = watched
        values = *map(frame.f_locals.get, own), *map(frame.f_globals.get, shared)
        # As text, a NaN equals itself and the two zeros differ.
        state = repr([None if type(value) is Poison else value for value in values])
        if iteration % WINDOW:
            return state == self._states[label, id(frame)]
        self._states[label, id(frame)] = state
        return False

    def _to_watch(self, label: int) -> tuple[list[str], list[str]] | None:
        """The locals and the globals to look at. Few loops run long enough to be asked."""
        outline = self.outline
        variables, includes_memory = deciding_state(outline.loops[label], outline.function_of(label), outline.calls)
        own = [self.names[var] for var in variables if not var.is_global]
        return None if includes_memory else (own, [self.names[var] for var in variables if var.is_global])
