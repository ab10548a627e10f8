"""Decoding from Python. Compiling and diagnosing may need a solver, and are in `cfc.runners`."""

from pathlib import Path

from .files import decode_source, read_lines
from .instance.answers import read_answer
from .instance.decoding import decode_answer, find_instance
from .instance.format import read_instance
from .problems.loading import PathLike
from .report import Report


def decode(model: PathLike, *, instance: PathLike | None = None) -> Report:
    """The diagnosis in a file of solver output. The instance is by default the one beside it."""
    path = Path(model)
    return decode_output(b"".join(read_lines(path)), Path(instance) if instance else find_instance(path))


def decode_output(output: bytes, instance_path: Path) -> Report:
    instance = read_instance(instance_path)
    return decode_answer(read_answer(decode_source("the model", output).lines, instance.variables), instance)
