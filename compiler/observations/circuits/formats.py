"""The formats of vectors. The first that recognises a file reads it."""

from collections.abc import Callable, Iterator

from cfc.errors import InputError
from cfc.options import Options
from cfc.source import Source, as_typed

from . import atalanta, tables, vcd
from .vectors import NetNames, Vector

_FORMATS: list[tuple[Callable[[Source], bool], Callable[[Source, NetNames, Options], Iterator[Vector]]]] = [
    (atalanta.recognises, atalanta.read),
    (vcd.recognises, vcd.read),
    (lambda source: True, tables.read),
]


def read_vectors(table: Source, names: NetNames, options: Options) -> list[Vector]:
    source = Source(table.name, as_typed(table.text))
    vectors = list(next(read for recognises, read in _FORMATS if recognises(source))(source, names, options))
    if not vectors:
        raise InputError(f"{table.name} holds no vectors")
    return vectors
