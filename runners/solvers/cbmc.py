"""The paper's route: CBMC turns the harness into clauses, or checks one diagnosis against it."""

import os
import re
from collections.abc import Collection

from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula
from cfc.backends.harness.harness import Harness
from cfc.deadline import Deadline
from cfc.errors import InputError, OutOfTime
from cfc.ir.components import Site
from cfc.problems.base import Encoding, Problem

from . import process

_HEALTH = re.compile(rb"^c (site_[0-9_]+)#(\d+) (\S+)\s*$", re.MULTILINE)
_PROPERTY_VIOLATED = 10


def find_cbmc() -> str:
    program = process.find_program(os.environ.get("CBMC", "cbmc"))
    if program is None:
        raise InputError(
            "CBMC 6 is needed and was not found. Install it with 'apt install cbmc' (Debian 13, Ubuntu 25.04) or "
            "'brew install cbmc', or set CBMC to its path; docs/solvers.md covers older systems"
        )
    return program


def _run(harness: Harness, deadline: Deadline, *flags: str) -> tuple[process.Finished, bytes]:
    """Also gives the DIMACS file, if the flags ask for one."""
    with process.scratch_folder() as folder:
        (folder / "harness.c").write_text(harness.text)
        # The harness makes its own checks, as assumptions; CBMC's would each be a way to satisfy the formula.
        command = [find_cbmc(), "harness.c", "--no-standard-checks", "--object-bits", "16", "--verbosity", "4"]
        command += ["--max-field-sensitivity-array-size", "256", *flags]
        finished = process.run(command, deadline, cwd=folder)
        if finished.was_stopped:
            raise OutOfTime
        if finished.status not in (0, _PROPERTY_VIOLATED):
            raise InputError(f"CBMC {finished.summary}")
        clauses = folder / "harness.cnf"
        return finished, clauses.read_bytes() if clauses.exists() else b""


def confirms(problem: Problem, diagnosis: Collection[Site], deadline: Deadline) -> bool:
    harness = problem.harness({site.component for site in diagnosis}, range(len(problem.failing)), diagnosis)
    return _run(harness, deadline)[0].status == _PROPERTY_VIOLATED


class _CbmcEncoding(Encoding):
    def __init__(self, formula: Formula, health: HealthVariables, harness: Harness) -> None:
        super().__init__(formula, health)
        self.harness = harness

    def add(self, observation: int) -> None:
        raise AssertionError("CBMC encodes all its observations at once")

    @property
    def approximated(self) -> set[str]:
        return self.harness.approximated


def encode_with_cbmc(
    problem: Problem, relaxed: Collection[int], observations: Collection[int], deadline: Deadline
) -> Encoding:
    harness = problem.harness(relaxed, observations)
    formula = Formula(problem.options.max_clauses, deadline)
    encoding = _CbmcEncoding(formula, HealthVariables(formula, relaxed, (), problem.options.per_iteration), harness)
    encoding.observations = list(observations)
    _, dimacs = _run(harness, deadline, "--dimacs", "--outfile", "harness.cnf")
    header = re.search(rb"^p cnf (\d+) (\d+)", dimacs, re.MULTILINE)
    if header is None or header[1] == b"0":
        # CBMC writes nothing when it sees that the assertion cannot be broken.
        formula.require(FALSE)
        return encoding

    # CBMC's variables keep their numbers, except that its first moves to the end: ours is the constant true.
    formula.variables = int(header[1]) + 1
    moved = {b"1": formula.variables, b"-1": -formula.variables, b"TRUE": TRUE, b"FALSE": FALSE}
    comments = dimacs.find(b"\nc ", header.end())
    for number, line in enumerate(dimacs[header.end() : comments if comments >= 0 else None].splitlines()):
        if words := line.split():
            formula.clauses.append(tuple([moved.get(word) or int(word) for word in words[:-1]]) or (FALSE,))
        if not number & 0xFFFF:
            formula.check_limits()
    # Earlier versions of a variable are its value before the harness chose one.
    latest = {name.decode(): bit for name, _, bit in sorted(_HEALTH.findall(dimacs), key=lambda found: int(found[1]))}
    for name, site in harness.sites.items():
        if name in latest:
            formula.equate(encoding.health.literal(site), moved.get(latest[name]) or int(latest[name]))
    return encoding
