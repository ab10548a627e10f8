"""Fixes that undo the same slip in every member of a diagnosis. A *group* has one edit for each member."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import chain, zip_longest

from cfc.deadline import Deadline
from cfc.edits.editor import Edit
from cfc.edits.traits import LIKELY
from cfc.errors import InputError
from cfc.frontends.c.lowering.context import Variants

from .judging import Runner
from .trials import Fixer, with_variant

Group = list[Edit]


def same_slips(members: Sequence[Sequence[Edit]]) -> list[Group]:
    """Among the likely edits of each member. The kinds of slip take turns."""
    groups: dict[tuple[str, ...], dict[int, Edit]] = defaultdict(dict)
    for edit in chain(*members):
        if edit.likelihood == LIKELY and not edit.more:
            groups[_slip(edit)].setdefault(edit.component.id, edit)
    by_kind: dict[str, list[Group]] = defaultdict(list)
    for (kind, *_), group in groups.items():
        by_kind[kind] += [list(group.values())] * (len(group) == len(members))
    return list(filter(None, chain(*zip_longest(*by_kind.values()))))


def _slip(edit: Edit) -> tuple[str, ...]:
    """What an edit takes out and puts in, whatever stands around that."""
    old, new = edit.span.text, edit.text
    changed = [
        (old[a:b], new[c:d]) for tag, a, b, c, d in SequenceMatcher(None, old, new).get_opcodes() if tag != "equal"
    ]
    return (edit.kind, *chain(*changed)) if new else (edit.kind,)


def try_groups(fixer: Fixer, groups: Sequence[Group], deadline: Deadline) -> Iterator[Group]:
    """For each, the group if it passes, or else nothing. So the caller can stop between any two."""
    screened = [group for group in groups if all(edit.tokens for edit in group)]
    runners = _runners(fixer, screened, deadline) if len(screened) > 1 else {}
    for group in groups:
        yield group * fixer.passes_with(group, runners.get(tuple(group)), deadline)


def _runners(fixer: Fixer, groups: Sequence[Group], deadline: Deadline) -> dict[tuple[Edit, ...], Runner]:
    """From one translation, in which the variants of a group have the same number."""
    variants: Variants = {}
    try:
        for edits_of_a_member in zip(*groups, strict=True):
            variants |= fixer.parser.variants(edits_of_a_member)
        evaluator = fixer.evaluator_with(variants, deadline)
    except InputError:
        return {}
    return {tuple(group): with_variant(evaluator, number) for number, group in enumerate(groups, 1)}
