"""What a grader's shell command would give the program. It is read, and never run."""

import re
import shlex
from typing import NamedTuple

from cfc.source import as_saved

_QUOTED = r"""'[^']*'|"(?:\\.|[^"\\])*"|\\."""
_TOKEN = re.compile(
    rf"(?s)(?P<redirection>2>(?:&1|>?\s*/dev/null))|&&|[;\n]|(?P<word>(?:{_QUOTED}|[^\s'\"\\<>;|&()])+)|\S"
)


class Command(NamedTuple):
    arguments: tuple[bytes, ...]
    merges_errors: bool


def read_command(text: str) -> Command:
    """Of several commands, the last counts; those before it build the program."""
    last: list[re.Match[str]] = []
    for token in _TOKEN.finditer(text.strip(" ;\n")):
        last = [] if token[0] in ("&&", ";", "\n") else [*last, token]
    if any(not token.lastgroup or _is_expanded(token["word"] or "") for token in last):
        raise ValueError(f"cfc runs no shell, so it cannot tell what '{text}' gives the program; use 'input'")
    words = shlex.split(" ".join(token["word"] for token in last if token["word"]))
    start = next((index for index, word in enumerate(words) if "/" in word), len(words))
    merges = [token[0] for token in last if token["redirection"]][-1:] == ["2>&1"]
    return Command(tuple(map(as_saved, words[start + 1 :])), merges)


def _is_expanded(word: str) -> bool:
    bare = re.sub(_QUOTED, lambda match: re.sub(r"\\.|[^$`]", "", match[0]) * match[0].startswith('"'), word)
    return re.search(r"[$`*?]", bare) is not None
