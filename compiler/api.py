"""Compiling and decoding from Python. `cfc.runners.diagnose` is the third operation."""

from pathlib import Path

from .deadline import Deadline
from .files import decode_source, read_lines
from .instance.answers import read_answer
from .instance.decoding import decode_answer, find_instance
from .instance.format import read_instance
from .options import Options
from .problems.compiling import build_instance, encode
from .problems.loading import PathLike, Paths, load
from .report import Report


def compile_instance(
    system: Paths,
    output: PathLike,
    *,
    tests: Paths | None = None,
    reference: PathLike | None = None,
    options: Options | None = None,
    dialect: str = "mse22",
    timeout: float | None = None,
    optimise: bool = True,
    fixes: bool = False,
) -> list[str]:
    """Write the WCNF instance of a system and its tests; give the names of the failing ones.

    >>> compile_instance("examples/grade/grade.c", "grade.wcnf")
    ['sixty']
    """

    deadline = Deadline(timeout)
    problem = load(system, tests, reference, options or Options(), deadline)
    clauses = encode(problem, deadline, optimise=optimise)
    instance = build_instance(problem, clauses, deadline, optimise=optimise, fixes=fixes)
    instance.write(Path(output), dialect)
    return instance.report.failing


def decode(model: PathLike, *, instance: PathLike | None = None) -> Report:
    """The diagnosis in a file of solver output. The instance is by default the one beside it."""

    path = Path(model)
    return decode_output(b"".join(read_lines(path)), Path(instance) if instance else find_instance(path))


def decode_output(output: bytes, instance_path: Path) -> Report:

    instance = read_instance(instance_path)
    return decode_answer(read_answer(decode_source("the model", output).lines, instance.variables), instance)
