"""Preprocessing tokens, each with its exact place in the user's text."""

import re
from bisect import bisect_right
from typing import NamedTuple

from cfc.errors import InputError
from cfc.source import Source, Span

_TOKEN = re.compile(
    r"""(?P<blank>[ \t\f\v]+|/\*.*?\*/|//[^\n]*)
      | (?P<newline>\n)
      | (?P<string>(?:u8|[uUL])?"(?:[^"\\\n]|\\.)*")
      | (?P<character>[uUL]?'(?:[^'\\\n]|\\.)+')
      | (?P<name>(?:[^\W\d]|\$)[\w$]*)
      | (?P<number>\.?[0-9](?:[eEpP][-+]|[\w.])*)
      | (?P<comment>/\*)
      | (?P<punctuator>\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||\#\#|[-+*/%&|^<>=!]=|<:|:>|<%|%>
                      |[-+*/%&|^<>=!~?:;,.(){}\[\]\#])
      | (?P<stray>.)""",
    re.VERBOSE | re.DOTALL,
)
_SPLICE = re.compile(r"\\[ \t]*\n")
_DIGRAPHS = {"<:": "[", ":>": "]", "<%": "{", "%>": "}"}


class NamedConstant(NamedTuple):
    """A number in a macro that is only arithmetic on numbers. `span` is its place in the definition."""

    name: str
    span: Span


class Token(NamedTuple):
    """A token that a macro produced has the span of the macro's use.

    `hidden` holds the macros that it came through, which may not expand it again. One of the kind `header` only
    marks where a standard header is included.
    """

    kind: str
    text: str
    span: Span
    spaced: bool = False
    hidden: frozenset[str] = frozenset()
    constant: NamedConstant | None = None

    @property
    def is_from_a_body(self) -> bool:
        """Of a macro. One from an argument is written where its span is."""
        return bool(self.hidden) and self.span.text != self.text


def tokenize(source: Source) -> list[list[Token]]:
    """The tokens of each logical line that has any."""
    splices, removed = [], [0]
    for splice in _SPLICE.finditer(source.text):
        splices.append(splice.start() - removed[-1])
        removed.append(removed[-1] + len(splice[0]))

    lines: list[list[Token]] = [[]]
    spaced = False
    for match in _TOKEN.finditer(_SPLICE.sub("", source.text)):
        kind = match.lastgroup
        assert kind
        if kind in ("blank", "newline"):
            spaced = True
            if kind == "newline" and lines[-1]:
                lines.append([])
            continue
        start, end = match.span()
        if splices:
            start, end = start + removed[bisect_right(splices, start)], end + removed[bisect_right(splices, end - 1)]
        span = Span(source, start, end)
        if kind == "comment":
            raise InputError("this comment is never closed", span)
        lines[-1].append(Token(kind, _DIGRAPHS.get(match[0], match[0]), span, spaced))
        spaced = False
    return lines if lines[-1] else lines[:-1]


def kind_of(text: str) -> str | None:
    """The kind of token that `text` is, if it is exactly one."""
    match = _TOKEN.match(text)
    return match.lastgroup if match and match[0] == text and match.lastgroup not in ("blank", "comment") else None


def spell(tokens: list[Token]) -> str:
    return "".join(" " * token.spaced + token.text for token in tokens).lstrip()
