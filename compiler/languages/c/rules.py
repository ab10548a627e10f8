"""Reading `c.rules`, whose opening comment describes its form."""

import re
from collections import defaultdict
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

_ITEM = re.compile(
    r"""(\s*)(\$\([^)]*\)|\$\w+(?:\(\$?\w+\))?(?::[a-z]+)*|[A-Z](?::!?[a-z-]+)*(?![\w'])|@!?[a-z-]+|\.\.\.|"""
    r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\d[\w.]*|\w+|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S)"""
)
_TAG = re.compile(r" ?@\S+|:!?[a-z-]+")
_STATEMENT_VARIABLES = "STU"
REST = "..."


class Item(NamedTuple):
    """A token, a variable, or a hole, whose `text` starts with `$`. The last two may have `tags`."""

    text: str
    is_spaced: bool = False
    tags: tuple[str, ...] = ()
    is_variable: bool = False

    @property
    def is_a_statement(self) -> bool:
        return self.is_variable and self.text in _STATEMENT_VARIABLES


Template = tuple[Item, ...]


class Family(NamedTuple):
    name: str
    phrase: str


class Rule(NamedTuple):
    """`name` is its line, with each choice made. There is no `replacement` if it only makes a `remark`.

    Its `cause` is told only where its edit passes.
    """

    name: str
    family: Family
    replacement: str | None
    remark: str
    cause: str
    tag_of_its_cause: str = ""

    @property
    def template(self) -> Template:
        return _items(self.replacement or "")


class Pattern(NamedTuple):
    """`tags` must hold of the whole. It cannot match a piece that lacks one of its `tokens`."""

    items: Template
    tags: tuple[str, ...]
    tokens: frozenset[str]
    rules: list[Rule]

    @property
    def is_of_statements(self) -> bool:
        return bool(self.items) and (self.items[-1].text in ";}" or self.items[-1].is_a_statement)


class Rules(NamedTuple):
    """`phrases` are the holes that the file itself defines."""

    patterns: list[Pattern]
    phrases: dict[str, list[Template]]


@cache
def rules() -> Rules:
    patterns: dict[str, Pattern] = {}
    phrases: dict[str, list[Template]] = defaultdict(list)
    family = Family("", "")
    for line in Path(__file__).with_name("c.rules").read_text().splitlines():
        line, _, remark = line.partition(" ## ")
        line, _, cause = line.partition(" ?? ")
        tag, cause = cause[1:].split(" ", 1) if cause.startswith("@") else ("", cause)
        if line.startswith("["):
            family = Family(*line[1:].split("] "))
        elif line.startswith("$") and " := " in line:
            name, definition = line.split(" := ")
            phrases[name.strip()] += [_items(text) for text, _ in _choices(definition)]
        elif line.strip() and not line.startswith("#"):
            left, arrow, right = (" ".join(part.split()) for part in line.partition("=>"))
            for text, chosen in _choices(left):
                if text not in patterns:
                    items = _items(text)
                    own = tuple(item for item in items if item.text[0] != "@")
                    tokens = frozenset(item.text for item in own if not item.is_variable)
                    patterns[text] = Pattern(own, tuple(item.text[1:] for item in items if item not in own), tokens, [])
                filled = right.replace("$1", "".join(chosen[:1])).replace("$2", "".join(chosen[1:2]))
                untagged = _TAG.sub("", text)
                patterns[text].rules.extend(
                    Rule(f"{text} => {other}".strip(), family, other if arrow else None, remark, cause, tag)
                    for other, _ in _choices(filled)
                    if other != untagged
                )
    return Rules(list(patterns.values()), phrases)


def _choices(text: str) -> list[tuple[str, tuple[str, ...]]]:
    if "$(" not in text:
        return [(text, ())]
    parts = re.split(r"\$\(([^)]*)\)", text)
    return [
        ("".join(part + choice for part, choice in zip(parts[::2], (*chosen, ""), strict=True)), chosen)
        for chosen in product(*map(str.split, parts[1::2]))
    ]


@cache
def _items(text: str) -> Template:
    items = []
    for space, word in _ITEM.findall(text):
        is_variable = word == REST or (word[0].isupper() and word[1:2] in ":")
        name, *tags = word.split(":") if is_variable or word[0] == "$" else [word]
        items.append(Item(name, bool(space), tuple(tags), is_variable))
    return tuple(items)
