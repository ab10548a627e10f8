"""Putting a replacement into words, with the brackets that precedence needs and the spacing of what it replaces."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import accumulate

from cfc.frontends.c.lexer import Token, tokenize
from cfc.languages.base import Change
from cfc.source import Source, Span

from .matching import Match
from .pieces import EXPRESSION, GAP, STATEMENT
from .rules import REST, Template

_LEVELS = (
    ", ",
    "= += -= *= /= %= &= |= ^= <<= >>=",
    "? :",
    "||",
    "&&",
    "|",
    "^",
    "&",
    "== !=",
    "< <= > >=",
    "<< >>",
    "+ -",
    "* / %",
)
_POWERS = {operator: power for power, level in enumerate(_LEVELS, 1) for operator in level.split()}
_PREFIX, _POSTFIX = len(_LEVELS) + 1, len(_LEVELS) + 2
_PREFIXES = {"!", "~", "-", "+", "*", "&", "++", "--", "sizeof"}
_OF_TWO_OPERANDS = {"=", "==", "!=", "<", "<=", ">", ">=", "-", "/", "%", "&&", "||"}
# For each operator, the operands that nobody gives it. A minus sign stands for any negative number.
_IDLE = {"+": ("0",), "-": ("0",), "*": ("0", "1"), "/": ("0", "1"), "%": ("0", "1", "-")}
# The text of such a hole is no operand, or is meant to bind anew.
_BARE = ("$bare", "$reordered", "$copy", "$twin", "$commented", "$action", "$leave", "$missing", "$bracketed")


@lru_cache(maxsize=1 << 14)
def lexed(text: str) -> tuple[Token, ...]:
    return tuple(token for line in tokenize(Source("<edit>", text)) for token in line)


def _ends_an_operand(text: str) -> bool:
    return (
        text in (")", "]", "++", "--")
        or (text[-1:].isalnum() and text not in ("return", "else", "case"))
        or text[-1:] in ("_", "'", '"')
    )


@lru_cache(maxsize=1 << 14)
def _power(text: str) -> int:
    """That of its loosest operator outside brackets."""
    power, depth, previous = _POSTFIX, 0, ""
    for word in (token.text for token in lexed(text)):
        if not depth and word in _POWERS and _ends_an_operand(previous):
            power = min(power, _POWERS[word])
        elif not depth and (
            (word in _PREFIXES and not _ends_an_operand(previous)) or (previous == ")" and _ends_an_operand(word[0]))
        ):
            power = min(power, _PREFIX)
        depth += (word in "([{") - (word in ")]}")
        previous = word
    return power


def _is_a_group(text: str) -> bool:
    """One pair of brackets holds it all, and no comma."""
    depths = list(accumulate((token.text == "(") - (token.text == ")") for token in lexed(text)))
    return len(depths) > 1 and all(depths[:-1]) and "," not in text


def _needed(before: Sequence[str], after: str) -> int:
    """The power that an operand needs between the two tokens `before` it and the one `after`."""
    earlier, left = ["", "", *before][-2:]
    if left in _POWERS and _ends_an_operand(earlier):
        least = _POWERS[left] + (_POWERS[left] > _POWERS["?"] or left == ",")
    else:
        least = _PREFIX if left in _PREFIXES or (left == ")" and earlier in ("int", "long", "double", "float")) else 0
    return max(least, _POSTFIX if after in ("[", ".", "->", "++", "--") else _POWERS.get(after, 0) * (after != ":"))


def parts_of(match: Match, template: Template, values: dict[str, str], *, is_whole: bool) -> list[str]:
    """One for each item. An expression that `is_whole` has nothing beside it that could take it apart."""
    parts = [values.get(item.text, item.text) for item in template]
    for index, item in enumerate(template):
        is_operand = (item.is_variable and not item.is_a_statement and item.text != REST) or item.text[0] == "$"
        if is_operand and not item.text.startswith(_BARE) and len(parts) > 1:
            needed = _needed(parts[max(index - 2, 0) : index], "".join(parts[index + 1 : index + 2]))
            # gcc warns of `&&` beside `||`.
            is_mixed = "||" in parts[max(index - 1, 0) : index + 2] and _power(parts[index]) == _POWERS["&&"]
            if is_mixed or (needed and _power(parts[index]) < needed):
                parts[index] = f"({parts[index]})"
            elif parts[index - 1 : index + 2 : 2] == ["(", ")"] and _is_a_group(parts[index]):
                parts[index] = parts[index][1:-1]
    first, texts = match.piece.first, match.piece.file.texts
    if match.piece.form == STATEMENT and texts[match.last + 1] == "else" and "if" in parts:
        # Or the `else` that follows could join the new `if`.
        parts[0], parts[-1] = "{ " + parts[0], parts[-1] + " }"
    if not is_whole and parts and not template[0].text.startswith(_BARE):
        needed = _needed(texts[max(first - 2, 0) : first], texts[match.last + 1])
        if needed and _power(" ".join(parts)) < needed:
            parts[0] = "(" + parts[0]
            parts[-1] += ")"
    return parts


def is_absurd(words: Sequence[str]) -> bool:
    """Nobody writes `n != n`, `x = x`, `n + 0`, `n + 1 - 1` or `p >= NULL`."""
    for before, a, sign, b, after in zip(["", *words], words, words[1:], words[2:], [*words[3:], ""], strict=False):
        if sign in _OF_TWO_OPERANDS and after not in ("[", ".", "->", "++", "--", "("):
            is_whole = max(_POWERS.get(before, 0), _POWERS.get(after, 0) - 1) < _POWERS[sign]
            if a == b and is_whole and before not in (".", "->", *_PREFIXES):
                return True
        if (b in _IDLE.get(sign.removesuffix("="), ()) and _ends_an_operand(a)) or (a, sign) == ("1", "*"):
            return True
        if {before, sign} <= {"+", "-"} and a.isdecimal() and b.isdecimal():
            return True
        if sign in ("<", "<=", ">", ">=") and "NULL" in (a, b):
            return True
    return False


def spelled(template: Template, parts: Sequence[str]) -> str:
    return "".join(" " * item.is_spaced + part for item, part in zip(template, parts, strict=True)).strip()


def change_of(match: Match, template: Template, parts: Sequence[str], *, is_listed: bool) -> Change:
    piece, file = match.piece, match.piece.file
    span = file.span(piece.first, match.last)
    if piece.form == GAP:
        return _inserted(match, spelled(template, parts))
    if not parts:
        return _removed(span) if is_listed else (span, ";" * (piece.form == STATEMENT))
    spaces = [" " * item.is_spaced for item in template]
    old, new = ([item.text for item in items] for items in (match.pattern.items, template))
    for tag, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        for step in range(j - i if j - i == m - k else 0):
            own = file.space_before(match.starts[i + step])
            is_kept = step or "\n" in own or tag == "replace" or (i == k and len(old) == len(new) and old[0] == new[0])
            spaces[k + step] = own if i + step and is_kept and (own or piece.form != STATEMENT) else spaces[k + step]
    text = "".join(space + part for space, part in zip(["", *spaces[1:]], parts, strict=True))
    wanted = [token.text for part in (file.texts[piece.first - 1], *parts) for token in lexed(part)]
    before = file.texts[piece.first - 1] + file.space_before(piece.first)
    # Without spaces, signs may run together, as in `a--1`.
    is_apart = [token.text for token in lexed(before + text)] == wanted
    if is_apart and _outgrows_its_brackets(match, text):
        return file.span(piece.first - 1, match.last + 1), text
    return span, text if is_apart else " " * (not before[-1].isspace()) + spelled(template, parts)


def _outgrows_its_brackets(match: Match, text: str) -> bool:
    """Whether the new expression binds so much tighter than the old that the brackets around it say nothing."""
    first, last, file = match.piece.first, match.last, match.piece.file
    if match.piece.form != EXPRESSION or (file.texts[first - 1], file.texts[last + 1]) != ("(", ")"):
        return False
    is_spaced = bool(file.space_before(first - 1)) and not _ends_an_operand(file.texts[first - 2])
    needed = _needed(file.texts[max(first - 3, 0) : first - 1], "".join(file.texts[last + 2 : last + 3]))
    is_plain = _power(text) > _POWERS["<<"] and _power(text) > _power(match.piece.text)
    return is_spaced and is_plain and _power(text) >= needed


def _before(span: Span) -> str:
    return span.source.text[span.start - span.column + 1 : span.start]


def _inserted(match: Match, text: str) -> Change:
    """On a line of its own, if what follows is."""
    file, index, gap = match.piece.file, match.piece.first, match.piece.node
    span = file.span(index, index - 1)
    if _before(span).strip():
        return span, text + " "
    siblings = (each for pieces in file.starting.values() for each in pieces if each.form == STATEMENT)
    model = next((each.span for each in siblings if each.node is gap.previous and gap.following is None), span)
    indentation = _before(model).removesuffix(_before(model).lstrip())
    indentation += ("\t" if "\t" in indentation else "    ") * (model is span and gap.following is None)
    start = span.start - span.column + 1
    return Span(span.source, start, start), f"{indentation}{text}\n"


def _removed(span: Span) -> Change:
    """With its line, if it has one to itself."""
    rest = span.source.text[span.end :].partition("\n")[0]
    if _before(span).strip() or rest.strip():
        return span._replace(end=span.end + len(rest) - len(rest.lstrip(" \t"))), ""
    return Span(span.source, span.start - span.column + 1, min(span.end + len(rest) + 1, len(span.source.text))), ""
