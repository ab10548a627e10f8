"""What the text of an edit says about whether it is right: are more variables then used, or fewer?"""

import re
from collections import Counter

from pycparser import c_ast

from cfc.frontends.c.tree import (
    SCANNERS,
    arguments_of,
    called_name,
    descendants,
    is_unary,
    without_subscripts,
    written_by,
)
from cfc.ir.components import Component

from .editor import Edit, Editor
from .uses import names_in

_NAME = re.compile(r'"(?:\\.|[^"\\])*"|([A-Za-z_]\w*)')


class Reads:
    """How often each variable's value is used for anything but itself."""

    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.counts: dict[str, Counter[str]] = {}
        self.everywhere: Counter[str] = Counter()
        self.given: dict[str, set[str]] = {}
        for name, function in editor.functions.items():
            nodes = list(descendants(function.body))
            written = {
                written_by(node)
                for node in nodes
                if node in editor.syntax.statements or not is_unary(node, "p++", "p--")
            }
            scanned = (argument for n in nodes if called_name(n) in SCANNERS for argument in arguments_of(n))
            written |= {argument.expr if is_unary(argument, "&") else argument for argument in scanned}
            # An array that is a parameter is the caller's, who may read it.
            declared = (node for node in (*nodes, *editor.externals) if isinstance(node, c_ast.Decl))
            arrays = {node.name for node in declared if isinstance(node.type, c_ast.ArrayDecl)}
            wholes = map(without_subscripts, written)
            written |= {whole for whole in wholes if isinstance(whole, c_ast.ID) and whole.name in arrays}
            self.counts[name] = Counter(n.name for n in nodes if isinstance(n, c_ast.ID) and n not in written)
            self.everywhere += self.counts[name]
            self.given[name] = {node.name for node in written if isinstance(node, c_ast.ID)}
            self.given[name] |= {node.name for node in nodes if isinstance(node, c_ast.Decl) and names_in(node.init)}
        self._ever_given = set().union(*self.given.values())

    def _reads(self, component: Component) -> dict[str, int]:
        declared = self.editor.visible(component)
        shared = {node.name for node in declared if node in self.editor.externals}
        own = self.counts.get(component.function, Counter())
        return {node.name: (self.everywhere if node.name in shared else own)[node.name] for node in declared}

    def idle(self, component: Component) -> list[str]:
        """The variables in its scope that get a value which nothing uses, other than a first zero."""
        unread = (name for name, count in self._reads(component).items() if not count and name in self._ever_given)
        return [name for name in unread if self.editor.uses.values_given[name] != {"0"}]

    @property
    def has_anomalies(self) -> bool:
        """Whether something never changes, or gets a value that its function does not use."""
        uses = self.editor.uses
        unread = (name for function, names in self.given.items() for name in names if not self.counts[function][name])
        return any((*unread, *uses.never_filled, *uses.ignored_pointers, *map(uses.is_stuck, list(uses.values_given))))

    def gain(self, edit: Edit) -> int:
        """1 if the edit uses a value that nothing used, -1 if it leaves one that nothing uses, else 0."""
        before, after = (
            Counter(name for text in texts for name in _NAME.findall(text))
            for texts in ([span.text for span, _ in edit.changes], [text for _, text in edit.changes])
        )
        reads = self._reads(edit.component)
        if any(0 < count <= before[name] - after[name] for name, count in reads.items()):
            return -1
        idle = self.idle(edit.component)
        return int(not edit.traits.assigns and any(after[name] > before[name] for name in idle))
