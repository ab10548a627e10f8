"""The formats of vectors. The first that recognises a file reads it."""

from collections.abc import Callable, Iterator
from pathlib import Path

from cfc.errors import InputError
from cfc.files import read_source
from cfc.source import Source

from . import atalanta, tables, vcd
from .vectors import NetNames, Vector

_FORMATS: list[tuple[Callable[[Source], bool], Callable[[Source, NetNames], Iterator[Vector]]]] = [
    (atalanta.recognises, atalanta.read),
    (vcd.recognises, vcd.read),
    (lambda source: True, tables.read),
]


def read_vectors(path: Path, names: NetNames, limit: int) -> list[Vector]:
    source = read_source(path, limit)
    vectors = list(next(read for recognises, read in _FORMATS if recognises(source))(source, names))
    if not vectors:
        raise InputError(f"{path} holds no vectors")
    return vectors
