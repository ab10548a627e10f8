"""The MaxSAT solvers that cfc knows by name: how to find each, call it and get it."""

import os
import shlex
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from cfc.errors import InputError

from .process import find_program

_EXTRA = 'pip install "cfc-diagnose[solvers]"'
_SAT4J_JAR = "/usr/share/java/org.ow2.sat4j.maxsat.jar"


class Solver(NamedTuple):
    """`command` has `{}` where the file goes."""

    name: str
    command: list[str]
    dialect: str


class _Known(NamedTuple):
    """A binary by any of its `names`, else a class of hermax."""

    names: tuple[str, ...]
    arguments: str
    dialect: str
    how_to_get: str
    hermax: str = ""


KNOWN = {
    "rc2": _Known((), "", "mse22", "comes with cfc"),
    "clasp": _Known(("clasp",), "--quiet=1", "classic", "apt install clasp"),
    "sat4j": _Known((), "", "classic", "apt install sat4j, or set SAT4J_JAR"),
    "z3": _Known(("z3",), "-wcnf -model", "classic", _EXTRA),
    "uwrmaxsat": _Known(("uwrmaxsat",), "-m -v0", "mse22", _EXTRA, "UWrMaxSATCompetition"),
    "evalmaxsat": _Known(("EvalMaxSAT", "EvalMaxSAT_bin", "evalmaxsat"), "", "mse22", _EXTRA, "EvalMaxSAT"),
    "cashwmaxsat": _Known(("cashwmaxsat", "cashwmaxsatcoreplus"), "-m", "mse22", _EXTRA, "CASHWMaxSAT"),
    "open-wbo": _Known(("open-wbo", "open-wbo_static", "open-wbo_release"), "", "classic", _EXTRA, "OpenWBO"),
    "maxhs": _Known(("maxhs",), "-printSoln", "classic", "build MaxHS and put maxhs on the PATH"),
}


def available(name: str) -> Solver | None:
    known = KNOWN[name]
    bundled = [sys.executable, "-P", "-m", "cfc.runners.solvers.bundled"]
    command = None
    if name == "rc2":
        command = [*bundled, "rc2"]
    elif name == "sat4j":
        jar, java = os.environ.get("SAT4J_JAR", _SAT4J_JAR), find_program("java")
        command = [java, "-jar", jar, "-i"] if java and Path(jar).is_file() else None
    elif program := next(filter(None, map(find_program, known.names)), None):
        command = [program, *known.arguments.split()]
    elif known.hermax and find_spec("hermax"):
        command = [*bundled, known.hermax]
    return Solver(name, [*command, "{}"], known.dialect) if command else None


def resolve(text: str, dialect: str | None = None) -> Solver:
    """A known name, or a command. A command for a known binary gets that binary's dialect."""
    if "{}" not in text:
        if text.lower() not in KNOWN:
            raise InputError(
                f"unknown solver '{text}'; give one of {', '.join(KNOWN)}, or a command with {{}} for the file"
            )
        solver = available(text.lower())
        if solver is None:
            raise InputError(f"{text} is not installed; to get it: {KNOWN[text.lower()].how_to_get}")
        return solver._replace(dialect=dialect or solver.dialect)
    try:
        command = shlex.split(text)
    except ValueError as error:
        raise InputError(f"cannot split the solver's command: {error}") from None
    name = Path(command[0]).name
    usual = next((known.dialect for key, known in KNOWN.items() if name in known.names or f".{key}." in text), "mse22")
    return Solver(name, [find_program(command[0]) or command[0], *command[1:]], dialect or usual)
