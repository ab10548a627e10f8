"""The edits of a C program: the rules of `c.rules`, wherever they match."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import NamedTuple, cast

from pycparser import c_ast

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.runs import Behaviour
from cfc.frontends.c.gaps import Gap
from cfc.frontends.c.lowering.context import Variants
from cfc.frontends.c.lowering.expressions import CHOSEN_VARIANT
from cfc.frontends.c.tree import called_name, is_string, written_by
from cfc.ir import nodes as ir
from cfc.ir.components import DEFINITIONS, Component, Kind
from cfc.languages.base import Alternatives, Edit, Editor, Features, Reach
from cfc.options import Options

from . import features
from .edits import CEdit
from .enumeration import Enumerator
from .holes import Holes
from .matching import Match, form_of, matches
from .outline import Outline
from .pieces import EXPRESSION, GAP, GROUP, STATEMENT, Piece
from .rules import Pattern, Rule, rules
from .spelling import is_absurd, parts_of
from .states import States
from .terms import Term
from .variants import VariantParser, tokens_of

_WITH_LOCAL_EDITS = (Kind.CONDITION, Kind.RETURN, Kind.INITIALISER, Kind.ASSIGNMENT, Kind.OUTPUT)
_PRINTS = re.compile(r"printf|\$missing")
_HAS_EFFECTS = re.compile(r"=>.*(?:[^=!<>]=[^=]|\$call|str[a-z]{3}\(|calloc|&A|\*A|\+\+|--)")


class _Start(NamedTuple):
    """A rule at one match, or at all those that are alike. It `is_spread` if they lie in several components."""

    name: str
    rule: Rule
    matches: list[Match]
    is_spread: bool = False


class CEditor(Editor):
    def __init__(
        self,
        outline: Outline,
        options: Options,
        translate: Callable[[Variants], ir.Program],
        rate_of: Callable[[str, str], float],
    ) -> None:
        self.outline = outline
        self.translate = translate
        self.rate_of = rate_of
        self.holes, self.states = Holes(outline), States(outline)
        self.parser = VariantParser(outline, options)
        self.patterns: dict[tuple[str, bool], list[Pattern]] = defaultdict(list)
        for pattern in rules().patterns:
            for only_remarks in {False, any(rule.remark for rule in pattern.rules)}:
                self.patterns[form_of(pattern), only_remarks].append(pattern)
        self.families = {rule.family.name for pattern in rules().patterns for rule in pattern.rules}
        self._starts = cache(self._starts_by_reach)
        self._own_starts = cache(self._starts_at)
        self._of_statements = cache(self._starts_of_statements)
        self._features = cache(partial(features.of_component, outline))
        self._seen: set[object] = set()

    def edits(self, component: Component, reach: Reach) -> Iterator[Edit]:
        starts = [
            (rate, start, start.rule.template, self._values(start.rule, start.matches[0], component))
            for start in self._starts(component)[reach]
            if start.rule.replacement is not None and (rate := self.rate_of(start.name, start.rule.family.name))
        ]
        for chance, start, values in Enumerator(self.holes, self.states, component).filled(starts):
            rule, texts, first = start.rule, {name: term.text for name, term in values.items()}, start.matches[0].piece
            parts = []
            for match in start.matches:
                own = texts | {name: piece.text for name, piece in match.bindings.items()}
                parts.append((match, parts_of(match, rule.template, own, is_whole=self._is_whole(match.piece))))
            rate, unit = self.rate_of(start.name, rule.family.name), None if start.is_spread else self._unit(first)
            edit = CEdit(
                component,
                start.name,
                rule.family.name,
                rate,
                chance / rate,
                bool(unit),
                self.outline,
                rule,
                rule.template,
                parts,
                unit,
            )
            whole = unit or first
            words = [token.text for token in tokens_of(edit)]
            last = max(whole.last, start.matches[0].last)
            key = whole, last, *words
            old = whole.file.texts[whole.first : last + 1]
            is_sensible = not is_absurd(words) or is_absurd(old)
            if key not in self._seen and words != old and is_sensible:
                self._seen.add(key)
                yield edit

    def _values(self, rule: Rule, match: Match, component: Component) -> dict[str, Term]:
        """Only a hole with brackets needs them."""
        if "(" not in rule.name.partition("$")[2]:
            return {}
        return {
            name: Term(piece.text, self.outline.sort(piece.node, component), piece.node)
            for name, piece in match.bindings.items()
        }

    def _is_whole(self, piece: Piece) -> bool:
        return piece.form in (GAP, STATEMENT) or self.outline.root(piece.node) is piece.node

    def _unit(self, piece: Piece) -> Piece | None:
        """What a variant can stand for. An expression that a macro has made is part of a statement that is written."""
        outline = self.outline
        if piece.form in (GAP, STATEMENT):
            return piece
        root = outline.root(piece.node)
        parent = outline.parents.get(root)
        is_fixed = (
            parent is None
            or isinstance(parent, c_ast.ArrayDecl | c_ast.Enumerator)
            or (getattr(parent, "expr", None) is root and isinstance(parent, c_ast.Case))
        )
        if (
            piece.form not in (EXPRESSION, GROUP)
            or is_fixed
            or (is_string(root) and not isinstance(parent, c_ast.Return))
        ):
            return None
        statements = (outline.pieces.statements.get(node) for node in outline.around(root))
        return outline.pieces.of.get(root) or next(filter(None, statements), None)

    def _matches(self, piece: Piece, component: Component, only_remarks: bool) -> Iterator[Match]:
        words = set(piece.file.texts[piece.first : piece.last + 1])
        for pattern in self.patterns[piece.form, only_remarks]:
            if pattern.tokens <= words if piece.form != STATEMENT else _may_start(pattern, piece):
                yield from matches(self.outline, pattern, piece, component)

    @cached_property
    def _statements(self) -> dict[str, list[tuple[Piece, Component]]]:
        """Those of each function, with their owners."""
        found = defaultdict(list)
        for piece in self.outline.pieces.statements.values():
            if owner := self._owner(piece):
                found[owner.function].append((piece, owner))
        return found

    def _starts_of_statements(self, function: str, only_remarks: bool) -> dict[Component, list[_Start]]:
        """Each rule is charged to the gap at the first token that it changes, or the next component that runs."""
        outline = self.outline
        found: dict[Component, list[_Start]] = defaultdict(list)
        for piece, owner in self._statements[function]:
            for match in self._matches(piece, owner, only_remarks):
                for rule in match.pattern.rules:
                    old, new = match.pattern.items, rule.template
                    same = next(
                        (n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a.text != b.text),
                        min(len(old), len(new)),
                    )
                    first = match.starts[same]
                    gap = outline.gaps_at.get(piece.file.tokens[first].span) if same == len(old) else None
                    is_code = same < len(old) and piece.file.texts[first] != ";"
                    starts = match.starts[same : len(old)] if is_code else ()
                    later = (piece.file.span(start, match.last) for start in starts)
                    own = next(filter(self._runs, map(outline.first_in, later)), None)
                    found[gap or own or owner].append(_Start(rule.name, rule, [match]))
        return found

    def _runs(self, component: Component | None) -> bool:
        return component is not None and all(component.id in run.executed for run in self.outline.clues.failing)

    def _owner(self, statement: Piece) -> Component | None:
        """Its own first component, or else the gap before it, or that of the nearest statement around it."""
        outline = self.outline
        around = filter(None, map(outline.pieces.statements.get, outline.around(statement.node)))
        outer = filter(None, (outline.first_in(piece.span) for piece in around))
        gap = outline.gaps_at.get(statement.file.tokens[statement.first].span)
        return outline.first_in(statement.span) or outline.holding(statement.span) or gap or next(outer, None)

    def _starts_at(self, component: Component, *, only_remarks: bool) -> list[_Start]:
        outline = self.outline
        alike: dict[object, list[Match]] = defaultdict(list)
        for piece in filter(None, (*outline.owned.get(component, ()), outline.gaps.get(component))):
            for match in self._matches(piece, component, only_remarks):
                is_a_leaf = len(match.pattern.items) == 1
                alike[
                    id(match.pattern), is_a_leaf and piece.text, piece.form == GAP or outline.root(piece.node)
                ].append(match)
        starts = list(self._of_statements(component.function, only_remarks).get(component, ()))
        for group in alike.values():
            own = group[0].pattern.rules
            starts += (_Start(rule.name, rule, [match]) for match in group for rule in own)
            # A slip is copied with the text that holds it.
            if group[1:] and all(a.last < b.piece.first for a, b in pairwise(group)):
                is_general = len(group[0].pattern.items) == 1
                starts += (
                    _Start(f"{rule.name} everywhere", rule, group) for rule in own if is_general or "$" not in rule.name
                )
        return starts

    def _starts_by_reach(self, component: Component) -> dict[Reach, list[_Start]]:
        found = defaultdict(list)
        for start in self._own_starts(component, only_remarks=False):
            found[self._reach(start, component)].append(start)
            found[Reach.STRUCTURE] += self._spread(start, component)
        return found

    def _spread(self, start: _Start, component: Component) -> Iterator[_Start]:
        """A slip that draws a remark or a finding is often made again, and no test passes until each is mended."""
        outline, first = self.outline, start.matches[0]
        if start.rule.remark:
            peers = [each for each in outline.components if each.function == component.function]
        else:
            peers = list(outline.clues.culprits) if component in outline.clues.culprits else []
        others = (other for peer in peers for other in self._own_starts(peer, only_remarks=bool(start.rule.remark)))
        alike = (other.matches[0] for other in others if other.name == start.name == start.rule.name)
        group = sorted((each for each in alike if each.piece.file is first.piece.file), key=lambda each: each.starts)
        if group[1:] and group[0].starts == first.starts and all(a.last < b.piece.first for a, b in pairwise(group)):
            yield start._replace(matches=group, is_spread=True)

    def _reach(self, start: _Start, component: Component) -> Reach:
        piece = start.matches[0].piece
        if piece.form in (EXPRESSION, GROUP) and component.kind in _WITH_LOCAL_EDITS:
            around = list(self.outline.around(piece.node))
            is_passed = any(called_name(node) in self.outline.functions for node in around[1:])
            is_written = written_by(self.outline.parents.get(piece.node)) is piece.node
            has_effects = _HAS_EFFECTS.search(start.name) and not (
                written_by(piece.node) is not None and re.match(r"A\S* .*=> A\b[^(]*$", start.name)
            )
            if component.kind is Kind.OUTPUT or not (is_passed or is_written or has_effects or is_string(piece.node)):
                return Reach.LOCAL
        return Reach.TEXT if is_string(piece.node) or _PRINTS.search(start.name) else Reach.STRUCTURE

    def alternatives(self, edits: Sequence[Edit], deadline: Deadline) -> Alternatives:
        before = len(self.outline.syntax.tokens)
        variants, numbers, covered = self.parser.variants(cast("Sequence[CEdit]", edits))
        deadline.spend(tuning.WORK_PER_TOKEN * (len(self.outline.syntax.tokens) - before))
        behaviours: dict[Edit, Behaviour] = {
            edit: Behaviour(choices={CHOSEN_VARIANT: [n]}) for edit, n in numbers.items()
        }
        return Alternatives(self.translate(variants), behaviours, covered)

    def stand_in(self, component: Component) -> Component | None:
        outline, origin = self.outline, self.outline.syntax.origins.get(component)
        if isinstance(origin, Gap):
            beside = (
                node
                for node in (origin.following, origin.previous)
                if node is not None and not isinstance(node, c_ast.Decl)
            )
            nodes = [*beside, *reversed(origin.around)]
        else:
            nodes = (
                [outline.functions[component.function].body]
                if component.function in outline.functions and component.kind in DEFINITIONS
                else []
            )
        return next(filter(None, (outline.first_in(outline.syntax.span(node)) for node in nodes)), None)

    def remark(self, component: Component) -> str | None:
        remarked = (start for start in self._own_starts(component, only_remarks=True) if start.rule.remark)
        return next((start.matches[0].told(start.rule.remark) for start in remarked), None)

    def features(self, component: Component) -> Features:
        return self._features(component)

    def features_of(self, edit: Edit) -> Features:
        return features.of_edit(self.outline, cast("CEdit", edit))


def _may_start(pattern: Pattern, piece: Piece) -> bool:
    return pattern.items[0].is_variable or pattern.items[0].text == piece.file.texts[piece.first]
