"""What the ranking may know of a component and of an edit, from the text alone. No feature looks at a name."""

import math
from collections import Counter
from itertools import pairwise

from pycparser import c_ast

from cfc import tuning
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
    # The changed tokens with those beside them, since a slip is often the one place that differs from its likes.
    before, after = texts[max(match.piece.first - 2, 0) : match.piece.first], texts[match.last + 1 : match.last + 3]
    old_grams, new_grams = (Counter(_trigrams([*before, *middle, *after])) for middle in (old, new))
    known = Counter(_trigrams(texts))

    def familiarity(grams: Counter[tuple[str, ...]], own: int) -> float:
        return sum(math.log(1 + max(known[gram] - own, 0)) for gram in grams) / max(len(grams), 1)

    return _of_its_neighbours(outline, edit, new) | {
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
        "new text familiar": familiarity(new_grams - old_grams, 0),
        "old text familiar": familiarity(old_grams - new_grams, 1),
    }


def _of_its_neighbours(outline: Outline, edit: CEdit, words: list[str]) -> Features:
    """A statement that would do at several gaps mostly belongs beside one that has its variables."""
    gap, features = outline.syntax.origins.get(edit.component), {}
    names = set(words) & outline.scope(edit.component).keys()
    for side, node in (("previous", gap.previous), ("next", gap.following)) if isinstance(gap, Gap) else ():
        if piece := outline.pieces.statements.get(node):
            # Of a loop or a branch, only the head.
            theirs = piece.file.texts[piece.first : piece.last + 1][: tuning.LONG_EXPRESSION // 2]
            features[f"names shared with the {side}"] = len(names.intersection(theirs)) / max(len(names), 1)
            features[f"shaped like the {side}"] = float(len(theirs) == len(words) and theirs[1:2] == words[1:2])
    return features


def _trigrams(words: list[str]) -> list[tuple[str, ...]]:
    return list(zip(words, words[1:], words[2:], strict=False))
