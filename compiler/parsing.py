"""Parsing with the lark grammars, and turning lark's errors into ours."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedInput

from . import grammars
from .errors import InputError
from .source import Source, Span


def parse(source: Source, grammar: str, rules: dict[str, Callable[[list[Any]], Any]], expected: str) -> Any:
    """`rules` build the result as each rule is reduced, so that no tree is kept."""
    transformer: Any = type("Rules", (), {name: staticmethod(build) for name, build in rules.items()})()
    return _parse(source, grammar, expected, transformer=transformer)


def parse_tree(source: Source, grammar: str, expected: str) -> Any:
    """A tree whose nodes know their places."""
    return _parse(source, grammar, expected, propagate_positions=True)


def _parse(source: Source, grammar: str, expected: str, **options: Any) -> Any:
    text = Path(grammars.__file__).with_name(f"{grammar}.lark").read_text()
    try:
        return Lark(text, parser="lalr", **options).parse(source.text + "\n")
    except UnexpectedInput as error:
        position = max(0, min(error.pos_in_stream or 0, len(source.text)))
        raise InputError(f"syntax error: expected {expected}", Span(source, position, position + 1)) from None


def span_of(source: Source, token: Token) -> Span:
    start = token.start_pos or 0
    return Span(source, start, start + len(token))
