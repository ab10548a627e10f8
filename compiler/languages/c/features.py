"""What the ranking may know of a component and of an edit, from the text alone. No feature looks at a name."""

from collections import Counter
from itertools import pairwise

from pycparser import c_ast

from cfc.frontends.c.gaps import JUMPS, LOOPS, Gap
from cfc.frontends.c.tree import CONNECTIVES, OUTPUT_FUNCTIONS, RELATIONS, called_name, descendants
from cfc.ir.components import Component
from cfc.languages.base import Features

from .edits import CEdit
from .outline import Outline
from .spelling import lexed


def of_component(outline: Outline, component: Component) -> Features:
    origin, pieces = outline.syntax.origins.get(component), outline.owned.get(component, [])
    nodes = {piece.node for piece in pieces}
    root = outline.root(pieces[0].node) if pieces else None
    around = list(reversed(origin.around) if isinstance(origin, Gap) else outline.around(root))
    parent, (reads, writes) = outline.parents.get(root), outline.uses
    operators = Counter(getattr(node, "op", "") for node in nodes)
    names = {node.name for node in nodes if isinstance(node, c_ast.ID)} & outline.scope(component).keys()
    features: Features = {
        "tokens": max((piece.last - piece.first + 1 for piece in pieces), default=0),
        "loops around": sum(isinstance(node, LOOPS) for node in around),
        "branches around": sum(isinstance(node, c_ast.If) for node in around),
        "in main": component.function == "main",
        "loop test": isinstance(parent, LOOPS) and parent.cond is root,
        "loop step": isinstance(parent, c_ast.For) and parent.next is root,
        "loop start": any(isinstance(b, c_ast.For) and b.init is a for a, b in pairwise(around)),
        "comparisons": sum(map(operators.__getitem__, RELATIONS)),
        "connectives": sum(map(operators.__getitem__, CONNECTIVES)),
        "arithmetic": sum(map(operators.__getitem__, "+-*/%")),
        "constants": sum(isinstance(node, c_ast.Constant) for node in nodes),
        "variables": len(names),
        "own calls": sum(called_name(node) in outline.functions for node in nodes),
        "sets an unused variable": any(not reads[name] for name in names),
        "uses an unset variable": any(not writes[name] for name in names),
    }
    if isinstance(origin, Gap):
        previous, following = origin.previous, origin.following
        while isinstance(previous, c_ast.If) and isinstance(previous.iffalse, c_ast.If):
            previous = previous.iffalse
        features |= {
            "opens its block": origin.opens_its_block,
            "ends its block": following is None or isinstance(following, JUMPS),
            "after an open if": isinstance(previous, c_ast.If) and previous.iffalse is None,
            "after a loop": isinstance(previous, LOOPS),
            "after a print": previous is not None
            and any(called_name(n) in OUTPUT_FUNCTIONS for n in descendants(previous)),
            "before a print": called_name(following) in OUTPUT_FUNCTIONS,
        }
    return features


def of_edit(outline: Outline, edit: CEdit) -> Features:
    match, parts = edit.parts[0]
    texts = match.piece.file.texts
    old, new = texts[match.piece.first : match.last + 1], [token.text for part in parts for token in lexed(part)]
    lost, gained = (list((Counter(a) - Counter(b)).elements()) for a, b in ((old, new), (new, old)))
    reads, writes = outline.uses
    return {
        "leads with a space": any(word[:2] == '" ' or word[:3] == '"\\n' for word in gained),
        "tokens lost": len(lost),
        "tokens gained": len(gained),
        "places": len(edit.parts),
        "uses an unused variable": any(writes[word] and not reads[word] for word in gained),
        "uses an unused input": any(word in outline.scanned and not reads[word] for word in gained),
        "sets an unset variable": any(
            reads[word] and not writes[word] and word in outline.scope(edit.component) for word in gained
        ),
        "leaves a variable unused": any(writes[word] and reads[word] == lost.count(word) for word in lost),
        "new number": any(word[0].isdigit() and len(word) > 1 and word not in texts for word in gained),
    }
