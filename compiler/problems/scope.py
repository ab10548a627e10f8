"""`--only` and `--trust`: which components may be blamed."""

import re
from collections.abc import Sequence
from pathlib import Path

from cfc.errors import InputError
from cfc.ir.components import Component, Kind
from cfc.options import Options

_LINES = r"(?:(.+):)?([0-9]{1,9})(?:-([0-9]{1,9}))?"


def in_scope(components: Sequence[Component], options: Options) -> list[Component]:
    only = _named(components, options.only, "--only") if options.only else None
    trusted = _named(components, options.trust, "--trust")
    return [c for c in components if c.id not in trusted and (only is None or c.id in only)]


def _named(components: Sequence[Component], items: str, flag: str) -> set[int]:
    """A gate's name wins over a line number, since gates are often numbers."""
    named: set[int] = set()
    for item in filter(None, map(str.strip, items.split(","))):
        found = [c for c in components if item == (c.name if c.kind in (Kind.GATE, Kind.CONSTANT) else c.function)]
        if not found and (files := {c.span.source for c in components if _is_file(item, c.span.source.name)}):
            found = [c for c in components if c.span.source in files]
        if not found and flag == "--trust" and Path(item).is_file():
            continue
        if not found and (lines := re.fullmatch(_LINES, item)):
            file, first, last = lines[1], int(lines[2]), int(lines[3] or lines[2])
            found = [
                c
                for c in components
                if c.span.line <= last and first <= c.span.end_line
                if file is None or _is_file(file, c.span.source.name)
            ]
        if not found:
            raise InputError(f"{flag}: '{item}' names no function, file or gate, and no line with a component on it")
        named.update(c.id for c in found)
    return named


def _is_file(given: str, name: str) -> bool:
    """Whether a name is that of the file, or the end of its path."""
    parts = Path(given).parts
    return Path(name).parts[-len(parts) :] == parts
