"""What the code around a gap says of a statement that would stand there."""

from functools import cached_property

from pycparser import c_ast

from cfc.frontends.c.gaps import JUMPS, LOOPS, Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import called_name, descendants, written_by
from cfc.ir.components import Component

from .editor import Editor
from .terms import Term
from .uses import names_in


def stalled(editor: Editor, component: Component, loop: Node) -> list[str]:
    """What a loop tests, if it changes none of that."""
    is_stalled = editor.uses.changed_in(list(descendants(loop))).isdisjoint(names_in(loop.cond))
    return editor.terms_in(component, loop.cond) if is_stalled else []


class Surroundings:
    def __init__(self, editor: Editor, component: Component) -> None:
        self.editor = editor
        self.component = component
        self.gap: Gap = editor.syntax.origins[component]
        self.loops = [node for node in self.gap.around if isinstance(node, LOOPS)]
        self.loop: Node = self.loops[-1] if self.loops else None
        self.tested = editor.terms_in(component, self.loop.cond) if self.loop else []
        self.previous = list(descendants(self.gap.previous)) if self.gap.previous else []

    @cached_property
    def counters(self) -> set[str]:
        steps = (loop.next for loop in self.loops if isinstance(loop, c_ast.For) and loop.next)
        return {name for step in steps for name in self.editor.written(step)}

    @cached_property
    def stalled(self) -> list[str]:
        return stalled(self.editor, self.component, self.loop) if self.loop else []

    @cached_property
    def stepped(self) -> list[str]:
        """What its loop tests and does not change in every turn, if this is the block where a step belongs."""
        if not self.loop or self.gap.around[-1] is not self.loop.stmt or getattr(self.loop, "next", None):
            return []
        changed = [self.editor.text(target) for target in map(written_by, self.loop.stmt) if target is not None]
        return [term for term in self.tested if term not in changed]

    @cached_property
    def about_to_be_lost(self) -> list[str]:
        following = self.gap.following
        return self.editor.written(following) if isinstance(following, c_ast.Assignment) else []

    def may_be_read(self, term: Term) -> bool:
        """A part of something may be read through another name."""
        return term.text != term.root or term.root in self._named_later

    def is_first_place(self, target: Term, source: Term) -> bool:
        """Otherwise an assignment does the same one gap earlier."""
        if self._follows_a_barrier or target.root in self._just_named:
            return True
        return not self._just_changed.isdisjoint(target.names | source.names)

    @cached_property
    def _named_later(self) -> set[str]:
        syntax = self.editor.syntax
        start = syntax.extent(self.loops[0])[0] if self.loops else self.gap.token
        names = (node for node in descendants(self.gap.around[0]) if isinstance(node, c_ast.ID))
        later = [node for node in names if syntax.extent(node)[0] >= start]
        return {node.name for node in (*later, *self.editor.scope.shared)}

    @cached_property
    def _follows_a_barrier(self) -> bool:
        functions = self.editor.functions
        return not self.previous or any(isinstance(n, JUMPS) or called_name(n) in functions for n in self.previous)

    @cached_property
    def _just_changed(self) -> set[str]:
        return self.editor.uses.changed_in(self.previous)

    @cached_property
    def _just_named(self) -> set[str]:
        return names_in(self.gap.previous) | self._just_changed
