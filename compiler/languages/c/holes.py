"""What can fill each hole of a rule, the likeliest first."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from difflib import get_close_matches
from functools import cached_property
from itertools import chain, combinations, islice, product
from typing import NamedTuple

from pycparser import c_ast

from cfc import tuning
from cfc.execution.programs.divergence import Divergence, divergence, miss_of, wanted_next
from cfc.frontends.c import literals
from cfc.frontends.c.gaps import JUMPS, Gap
from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.tree import called_name, is_string, written_by
from cfc.ir.components import Component
from cfc.source import as_saved, quote

from . import formats
from .outline import Outline
from .pieces import EXPRESSION, EXPRESSIONS, STATEMENT, Piece
from .sorts import CHARACTER, INTEGER, NUMBERS, REAL, TEXT
from .spelling import lexed
from .terms import Term, Terms, has_effects, names_in

Options = Iterable[Term | str]
_LITERAL = re.compile(r"-?\d+(\.\d+)?")


class Miss(NamedTuple):
    got: float
    wanted: float


class Holes:
    """Each public method is the hole of its name. It is told the place, and the term in its brackets, if any."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.terms = Terms(outline)

    def filler(self, name: str) -> Callable[[Component, Term], Options]:
        found: Callable[[Component, Term], Options] = getattr(self, name)
        return found

    # ---- Terms ----

    def number(self, place: Component, _: Term) -> Options:
        return (term for term in self.terms.at(place) if term.sort in NUMBERS)

    def name(self, place: Component, _: Term) -> Options:
        return (term for term in self.terms.at(place) if term.sort in NUMBERS and term.text.isidentifier())

    def character(self, place: Component, _: Term) -> Options:
        return (term for term in self.terms.at(place) if term.sort == CHARACTER)

    def pointer(self, place: Component, _: Term) -> Options:
        return (term for term in self.terms.at(place) if term.sort.startswith("*") and not term.is_array)

    def array(self, place: Component, _: Term) -> Options:
        return (
            term
            for term in self.terms.at(place)
            if term.sort.startswith("*") and (term.is_array or "struct" not in term.sort)
        )

    def text(self, place: Component, _: Term) -> Options:
        return (term for term in self.terms.at(place) if term.sort == TEXT)

    def unset(self, place: Component, _: Term) -> Options:
        """The variables that are read but never change."""
        reads, writes = self.outline.uses
        return (
            term for term in self.terms.at(place) if reads[term.text] and not writes[term.text] and not term.is_array
        )

    def idle(self, place: Component, term: Term) -> Options:
        """The variables of its sort that are given a value which nothing reads."""
        reads, writes = self.outline.uses
        alike = (each for each in self.terms.at(place) if _fits(each.sort, term.sort))
        return (each for each in alike if writes[each.text] and not reads[each.text] and each.text != "argc")

    def like(self, place: Component, term: Term) -> Options:
        """What could stand in its place: a term of its sort and shape, or another name of its kind."""
        outline = self.outline
        root = outline.root(term.node)
        if term.text in outline.functions:
            return (name for name in outline.functions if name != "main")
        kinds = (*self._enumerations, outline.pieces.bodies.get(root, ()), self._macros)
        names = next((names for names in kinds if term.text in names), ())
        alike = (each for each in self.terms.at(place) if _fits(each.sort, term.sort))
        return [*names, *sorted(alike, key=lambda each: each.text.isidentifier() != term.text.isidentifier())]

    def sibling(self, place: Component, term: Term) -> Options:
        """The other members of its record."""
        whole, member = re.split(r"(?<=[.>])\s*(?=\w+$)", term.text)[:2] if term.text[-1] != ")" else ("", "")
        records = (node for node in self.outline.nodes if isinstance(node, c_ast.Struct) and node.decls)
        listed = ([each.name for each in record.decls] for record in records)
        return (whole + name for names in listed if member in names for name in names if name)

    def computed(self, place: Component, _: Term) -> Options:
        """The arithmetic that the function has elsewhere."""
        found = self._nearest(
            place, lambda p: p.form == EXPRESSION and isinstance(p.node, c_ast.BinaryOp) and p.node.op in "+-*/%"
        )
        return (Term(each.text, INTEGER) for each in found if not has_effects(each.node))

    def tested(self, place: Component, _: Term) -> Options:
        """The comparisons that it has elsewhere."""
        found = self._nearest(
            place, lambda p: p.form == EXPRESSION and getattr(p.node, "op", "") in ("==", "!=", "<", ">", "<=", ">=")
        )
        return (each.text for each in found if not has_effects(each.node))

    def first(self, place: Component, term: Term) -> Options:
        """The constants that it is given elsewhere."""
        for piece in self.terms.pieces_of(place.function):
            parent = self.outline.parents.get(piece.node)
            target = self.outline.pieces.of.get(written_by(parent))
            is_given = term.text in (getattr(parent, "name", None), target and target.text) and target is not piece
            if is_given and piece.form == EXPRESSION and getattr(parent, "op", "=") == "=" and not names_in(piece.node):
                yield piece.text

    def call(self, place: Component, term: Term) -> Options:
        """Of the program's functions, first those that nothing calls. The term, if any, is among the arguments."""
        called, outline = Counter(map(called_name, self.outline.nodes)), self.outline
        for name in sorted(outline.functions.keys() - {"main"}, key=lambda name: (called[name], name)):
            sorts = [
                outline.sorts.of_type(outline.sorts.plain(each.type))
                for each in parameters_of(outline.functions[name].decl.type)
                if isinstance(each, c_ast.Decl)
            ]
            ways = [
                [*([term.text] * _fits(term.sort, sort)), *islice(self._arguments(place, sort), 4)] for sort in sorts
            ]
            lists = (
                each
                for each in islice(product(*ways), 256)
                if len(set(each)) == len(each) and (not term.text or term.text in each)
            )
            yield from (f"{name}({', '.join(each)})" for each in islice(lists, 2 if called[name] else 24))

    def _arguments(self, place: Component, sort: str) -> Iterator[str]:
        for term in self.terms.at(place):
            yield from [term.text] * _fits(term.sort, sort) + [f"&{term.text}"] * (f"*{term.sort}" == sort)

    def reordered(self, place: Component, term: Term) -> Options:
        """Its call, with two arguments swapped."""
        pieces = [self.outline.pieces.of.get(node) for node in (term.node.args.exprs if term.node.args else ())]
        whole = self.outline.pieces.of[term.node].span
        for a, b in combinations([each for each in pieces if each and not is_string(each.node)][:6], 2):
            yield whole.edited([(a.span, b.text), (b.span, a.text)])

    def bare(self, place: Component, term: Term) -> Options:
        return [term.text]

    def bracketed(self, place: Component, term: Term) -> Options:
        """A macro's body, made safe."""
        names = "|".join(self.outline.pieces.bodies[term.node]) or "(?!)"
        return ["(" + re.sub(rf"(?<!\()\b({names})\b|\b({names})\b(?!\))", r"(\g<0>)", term.text) + ")"]

    # ---- Constants ----

    def constant(self, place: Component, term: Term) -> Options:
        """For a term of this sort: the smallest, and then those that are written nearest."""
        if term.sort.startswith("*"):
            return ["NULL"]
        if names := next((names for names in self._enumerations if term.text in names), None):
            return names
        is_a_letter = term.sort == CHARACTER
        written = self._nearest(place, lambda p: isinstance(p.node, c_ast.Constant) and not is_string(p.node))
        own = [each.text for each in written if (each.node.type == "char") == is_a_letter]
        return (
            [*own[:3], *self._letters, "'\\0'", *own[3:]]
            if is_a_letter
            else ["0", "1", *own[:4], "-1", "2", *self._macros, *own[4:]]
        )

    def given(self, place: Component, term: Term) -> Options:
        """The numbers of the first failing input."""
        return (word for word in self._words[0][:12] if _LITERAL.fullmatch(word) and len(word) < 10)

    def expected(self, place: Component, term: Term) -> Options:
        return {f"{miss.wanted:.15g}": None for miss in self._misses[:2]}

    def near(self, place: Component, term: Term) -> Options:
        if re.fullmatch(r"0[xX][0-9a-fA-F]{1,15}", term.text):
            bits = int(term.text, 16)
            return (
                f"0x{each:X}" for each in (bits << 1, bits >> 1, bits << 4 | 0xF, bits >> 4, bits + 1, max(bits - 1, 0))
            )
        if not (number := _LITERAL.fullmatch(term.text.rstrip("fFlLuU"))):
            return ()
        value = float(number[0]) if number[1] else int(number[0])
        if isinstance(value, float):
            return [*["3.141592653589793"] * (3.1 < value < 3.2), *(_real(value * each) for each in (10, 0.1, 0.001))]
        unit, suffix = 10 ** (len(str(value)) - 1), term.text.removeprefix(number[0])
        others = [value + 2, value - 2, *([value * 2, value // 2, value // 10] * (value > 3))]
        others += [value + step for step in (unit, -unit, unit // 2, -unit // 2) if value > 10 and not value % 5]
        return (f"{each}{suffix}" for each in others)

    def more(self, place: Component, term: Term) -> Options:
        return self._computed(term, lambda value: value + 1)

    def less(self, place: Component, term: Term) -> Options:
        return self._computed(term, lambda value: value - 1)

    def larger(self, place: Component, term: Term) -> Options:
        return chain(*(self._computed(term, lambda value, by=by: value * by) for by in (10, 100, 1000)))  # type: ignore[misc]

    def decimal(self, place: Component, term: Term) -> Options:
        return [term.text.lstrip("0")]

    def real(self, place: Component, term: Term) -> Options:
        return [f"{term.text}.0"] * term.text.isdecimal()

    def _computed(self, term: Term, change: Callable[[int], int]) -> list[str]:
        number = re.fullmatch(r"(0|[1-9][0-9]{0,16})([uUlL]*)", term.text)
        return [f"{change(int(number[1]))}{number[2]}"] if number else []

    def solved(self, place: Component, term: Term) -> Options:
        """The value with which the first wrong number is right, if this is a factor, a divisor or a term of it."""
        if not _LITERAL.fullmatch(term.text or "1") or not self._misses:
            return
        old, miss = float(term.text or 1), max(self._misses, key=lambda miss: abs(miss.wanted))
        ratio = miss.wanted / miss.got if miss.got and miss.wanted else 0
        sums = [old + miss.wanted - miss.got, old - miss.wanted + miss.got] * bool(term.text)
        for digits, value in product((3, 5), [old * ratio, old / ratio, *sums] if ratio else sums):
            if 1e-6 < value < 1e9:
                rounded = round(value, max(digits - 1 - math.floor(math.log10(value)), 0))
                yield f"{rounded:.0f}" if rounded == int(rounded) and "." not in term.text else _real(rounded)

    # ---- Strings ----

    def respaced(self, place: Component, term: Term) -> Options:
        return self._strings(term, formats.respaced)

    def reconverted(self, place: Component, term: Term) -> Options:
        return self._strings(term, formats.reconverted)

    def refitted(self, place: Component, term: Term) -> Options:
        own = [each for each in self._divergences if each.component == place.id][:3]
        end = b"\n" * (called_name(self.outline.root(term.node)) == "puts")
        return self._strings(
            term, lambda old: (t.removesuffix(end) for each in own for t in formats.refitted(old, each))
        )

    def padded(self, place: Component, term: Term) -> Options:
        own = [each for each in self._divergences if each.component == place.id][:1]
        return self._strings(term, lambda old: (text for each in own for text in formats.padded(old, each.wanted)))

    def separated(self, place: Component, term: Term) -> Options:
        """A format, or a set of delimiters, with the signs of the input."""
        signs = [each[1:-1].encode().replace(b"\\n", b"\n") for each in self._letters if not each[1].isalnum()][:4]

        def others(old: bytes) -> Iterator[bytes]:
            found = [match[0] for match in formats.conversions(old)]
            yield from (sign.join(found) for sign in signs) if found else chain(*((old + sign, sign) for sign in signs))
            yield from () if found else (old + old.swapcase(),)

        return self._strings(term, others)

    def respelt(self, place: Component, term: Term) -> Options:
        """As a line or a word of the tests has it."""
        wanted = [each.wanted[: tuning.LONGEST_WRITTEN_TEXT] for each in self._divergences]
        words = [
            *(part for text in wanted for part in (*text.splitlines(), *text.split(), *re.findall(rb"\w+", text))),
            *map(as_saved, chain(*self._words)),
        ]
        known = list(dict.fromkeys(words))[:200]

        def others(old: bytes) -> list[bytes]:
            return [*get_close_matches(old, known, 3, 0.5), *(word for word in known if sorted(word) == sorted(old))]

        return self._strings(term, others)

    def string(self, place: Component, term: Term) -> Options:
        """The program's other texts."""
        pieces = (
            each for each in self.outline.pieces.every if is_string(each.node) and each.file.source is place.span.source
        )
        return (
            each.text
            for each in sorted(pieces, key=lambda each: abs(each.span.start - place.span.start))
            if "%" not in each.text
        )

    def letter(self, place: Component, term: Term) -> Options:
        """A string of one character as that character, or the comma that a table lacks."""
        words = [token.text for token in lexed(term.text)]
        return [", ".join(words)] if words[1:] else [f"'{term.text[1:-1]}'"] * bool(re.fullmatch(r'"\\?."', term.text))

    def _strings(self, term: Term, others: Callable[[bytes], Iterable[bytes]]) -> Iterator[str]:
        """White space at the end of a format makes `scanf` wait for more input."""
        old, is_read = literals.string(term.node.value, None), "scanf" in called_name(self.outline.root(term.node))
        return (quote(text) for text in others(old) if text and text != old and not (is_read and text != text.rstrip()))

    # ---- Statements ----

    def missing(self, place: Component, term: Term) -> Options:
        """A print of the text that the first failing runs lack, or with a term, of that in place of its number."""
        for text in self._lacking:
            if not term.text and self._is_a_message(text):
                yield f"printf({quote(text.replace(b'%', b'%%'))});"
            elif term.text and (number := formats.NUMBER.search(text)):
                rest = formats.NUMBER.split(text[number.end() :])[0]
                conversion = (
                    f"%.{len(number[1] or b'')}f" if number[1] or term.sort == REAL else self._whole(place, term)
                )
                parts = (part.replace(b"%", b"%%") for part in (text[: number.start()], rest))
                yield f"printf({quote(conversion.encode().join(parts))}, {term.text});"

    def _is_a_message(self, text: bytes) -> bool:
        """And not a result, which no fix may copy: many digits, words of the input, or lines of other prints."""
        clues, words = self.outline.clues, re.findall(rb"[A-Za-z]{3,}", text)
        is_read = any(word[n : n + 3] in clues.failing[0].test.stdin for word in words for n in range(len(word) - 2))
        is_common = sum(text in (test.stdout or b"") for test in clues.tests) > 1
        first, *others = text.strip().splitlines()
        is_spelt = bool(others) and any(quote(first)[1:-1] in file.text for file in self.outline.pieces.files)
        return len(re.findall(rb"\d", text)) < 3 and (is_common or not is_read) and not is_spelt

    def _whole(self, place: Component, term: Term) -> str:
        type = self.outline.sorts.type_of(term.node, self.outline.scope(place))
        return "%" + "l" * getattr(type, "names", []).count("long") + "d"

    def leave(self, place: Component, term: Term) -> Options:
        """The `return` of its function."""
        result = self.outline.sorts.of_type(self.outline.sorts.plain(self.outline.sorts.results.get(place.function)))
        values = (
            ["0"] if place.function == "main" else ["0", "1", "-1"] if result in NUMBERS else ["NULL"] * bool(result)
        )
        values += [each.text for each in self.terms.at(place) if _fits(each.sort, result)][:4] * (
            place.function != "main"
        )
        return [f"return {value};" for value in values] or ["return;"]

    def copy(self, place: Component, term: Term) -> Options:
        """The function's simple statements."""
        return (
            each.text
            for each in self._nearest(place, lambda p: p.form == STATEMENT and isinstance(p.node, EXPRESSIONS))
        )

    def twin(self, place: Component, term: Term) -> Options:
        """The statement before a gap, with two names swapped or one changed."""
        gap: Gap = self.outline.syntax.origins[place]
        piece = self.outline.pieces.statements.get(gap.previous)
        if not piece or isinstance(piece.node, JUMPS) or piece.last - piece.first > tuning.LONG_EXPRESSION:
            return
        tokens = [each for each in piece.file.tokens[piece.first : piece.last + 1] if each.kind == "name"]
        known = {each.text: each for each in self.terms.at(place)}
        names = list(dict.fromkeys(each.text for each in tokens))
        swaps = [
            {a: b, b: a}
            for a, b in combinations([name for name in names if name in known], 2)
            if known[a].sort == known[b].sort
        ]
        swaps += [{name: other[1:]} for name in names for other in map(str, self.sibling(place, Term(f".{name}")))]
        others = [
            [
                {name: each.text}
                for each in known.values()
                if each.sort == known[name].sort and each.text.isidentifier()
            ][:4]
            for name in names
            if name in known
        ]
        for swap in (*swaps, *chain(*others)):
            yield piece.span.edited((each.span, swap[each.text]) for each in tokens if each.text in swap)

    def commented(self, place: Component, term: Term) -> Options:
        piece = self.outline.gaps[place]
        comments = re.findall(r"//(.*)|/\*(.*?)\*/", piece.file.space_before(piece.first)) if piece else ()
        return (
            text
            for text in map(str.strip, map("".join, comments))
            if re.fullmatch(r"[\w(*][ -~]*;", text) and not text.count('"') % 2 and "/*" not in text
        )

    # ---- What the holes draw on ----

    def _nearest(self, place: Component, is_wanted: Callable[[Piece], bool]) -> Iterator[Piece]:
        """Of those pieces of its function, the ones that mean something at this place."""
        known = self.outline.scope(place).keys() | self._global_names
        found = sorted(
            filter(is_wanted, self.terms.pieces_of(place.function)),
            key=lambda each: abs(each.span.start - place.span.start),
        )
        return (each for each in found if names_in(each.node) <= known)

    @cached_property
    def _global_names(self) -> set[str]:
        return {*map(called_name, self.outline.nodes), *chain(*self._enumerations)}

    @cached_property
    def _enumerations(self) -> list[list[str]]:
        return [[each.name for each in node] for node in self.outline.nodes if isinstance(node, c_ast.EnumeratorList)]

    @cached_property
    def _macros(self) -> list[str]:
        """The names of numbers."""
        constants = (token.constant for token in self.outline.syntax.tokens if token.constant)
        return list(dict.fromkeys(each.name for each in constants if not each.span.source.is_hidden))

    @cached_property
    def _words(self) -> list[list[str]]:
        """Of each failing input."""
        tests = (run.test for run in self.outline.clues.failing)
        return [
            b" ".join((*test.arguments, test.stdin[: tuning.INPUT_FOR_EDITS])).decode("ascii", "ignore").split()
            for test in tests
        ] or [[]]

    @cached_property
    def _letters(self) -> list[str]:
        """Those that are wanted next, and those of every failing input, the rarest in other inputs first."""
        texts = ["".join(words) for words in self._words]
        counts = Counter(chain(*(set(test.stdin[: tuning.INPUT_FOR_EDITS]) for test in self.outline.clues.tests[:100])))
        shared = sorted(
            (c for c in dict.fromkeys(texts[0]) if all(c in text for text in texts)), key=lambda c: counts[ord(c)]
        )
        wanted = [
            chr(b) for each in self._divergences[:1] for a, b in zip(each.printed, each.wanted, strict=False) if a != b
        ][:1]
        return [f"'{c}'" for c in (*wanted, *shared[:6]) if " " < c <= "~" and c not in "'\\"] + ["' '", "'\\n'"]

    @cached_property
    def _divergences(self) -> list[Divergence]:
        return list(filter(None, map(divergence, self.outline.clues.failing)))

    @cached_property
    def _misses(self) -> list[Miss]:
        """Of the runs that print one number for another."""
        misses = map(miss_of, self.outline.clues.failing)
        return [Miss(miss.got, miss.wanted) for miss in misses if miss.got is not None and miss.wanted is not None]

    @cached_property
    def _lacking(self) -> list[bytes]:
        """The line that the first run wants where it goes wrong, and all that it passes over."""
        texts = [b"".join(wanted_next(run).partition(b"\n")[:2]) for run in self.outline.clues.failing[:1]]
        texts += [each.skipped for each in self._divergences[:1]]
        return [text for text in dict.fromkeys(texts) if text.strip() and len(text) <= tuning.LONGEST_WRITTEN_TEXT]


def _fits(sort: str, other: str) -> bool:
    return bool(sort) and (sort == other or {sort, other} <= {*NUMBERS})


def _real(value: float) -> str:
    text = f"{value:.12f}".rstrip("0")
    return text + "0" * text.endswith(".")
