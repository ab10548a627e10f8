"""The formats of vectors. The first that recognises a file reads it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path

from cfc.errors import InputError
from cfc.files import read_source
from cfc.source import Source

from . import atalanta, tables
from .vectors import NetNames, Vector

_FORMATS: list[tuple[Callable[[Source], bool], Callable[[Source, NetNames], Iterator[Vector]]]] = [
    (atalanta.recognises, atalanta.read),
    (lambda source: True, tables.read),
]


def read_vectors(paths: Sequence[Path], nets: Collection[str], limit: int) -> list[Vector]:
    found = {path: _read(path, nets, limit) for path in paths}
    if len(found) == 1:
        return found[paths[0]]
    return [vector._replace(name=f"{path}, {vector.name}") for path, vectors in found.items() for vector in vectors]


def _read(path: Path, nets: Collection[str], limit: int) -> list[Vector]:
    source = read_source(path, limit)
    vectors = list(next(read for recognises, read in _FORMATS if recognises(source))(source, NetNames(nets)))
    if not vectors:
        raise InputError(f"{path} holds no vectors")
    return vectors
