"""The three benchmarks of the paper, laid out from clones of their public repositories."""

import argparse
import hashlib
import io
import json
import re
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from measuring import CFC

from cfc import Options
from cfc.deadline import NEVER
from cfc.problems.loading import load
from cfc.problems.programs.problem import ProgramProblem

# The commits that the published figures were measured on.
TCAS_COMMIT = "3073e8a981487a6ce09e4de89a53709414dbc0f7"
CPACK_COMMIT = "78574f97d363ce7cdb908e40bed082500699955d"
CIRCUITS = ("c432", "c499", "c880", "c1355", "c1908", "c2670", "c3540", "c5315", "c6288", "c7552")


class Case(NamedTuple):
    name: str
    system: Path
    tests: Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tcas", metavar="CLONE", help="of meysamkhazaee/seimens_benchmark")
    parser.add_argument("--cpack", metavar="CLONE", help="of pmorvalho/C-Pack-IPAs")
    parser.add_argument("--iscas", metavar="CLONE", help="of alexeyignatiev/mbd-mobs")
    parser.add_argument("--sample", type=int, help="only this many cases of each, in a fixed shuffled order")
    parser.add_argument("--match", default="", help="only cases whose name matches this regular expression")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))


def chosen(arguments: argparse.Namespace, folder: Path) -> dict[str, list[Case]]:
    corpora = {
        "TCAS": (arguments.tcas, _tcas),
        "C-Pack-IPAs": (arguments.cpack, _cpack),
        "ISCAS85": (arguments.iscas, _iscas),
    }

    def sample(cases: Iterator[Case]) -> list[Case]:
        matching = (case for case in cases if re.search(arguments.match, case.name))
        return sorted(matching, key=lambda case: hashlib.sha256(case.name.encode()).digest())[: arguments.sample]

    return {name: sample(cases(clone, folder / name)) for name, (clone, cases) in corpora.items() if clone}


def _extract(clone: str, commit: str, folder: Path, *paths: str) -> None:
    archive = subprocess.run(["git", "-C", clone, "archive", commit, *paths], capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def _tcas(clone: str, folder: Path) -> Iterator[Case]:
    """The tests are the universe with the original's answers, less those on which it has undefined behaviour."""
    original, universe = "tcas/source.alt/source.orig/tcas.c", "tcas/testplans.alt/universe"
    _extract(clone, TCAS_COMMIT, folder, original, universe, "tcas/versions.alt/versions.orig")
    tests = folder / "tests.jsonl"
    tests.write_text(
        "".join(json.dumps({"args": line.split()}) + "\n" for line in (folder / universe).read_text().splitlines())
    )
    problem = load(folder / original, tests, None, Options(), NEVER)
    assert isinstance(problem, ProgramProblem)
    rows = (
        {
            "name": run.test.name,
            "args": [word.decode() for word in run.test.arguments],
            "stdout": run.output.decode(),
            "exit": run.status,
        }
        for run in problem.runs
        if run.passed
    )
    tests.write_text("".join(json.dumps(row) + "\n" for row in rows))
    for path in folder.glob("tcas/versions.alt/versions.orig/v*/tcas.c"):
        yield Case(path.parent.name, path, tests)


def _cpack(clone: str, folder: Path) -> Iterator[Case]:
    """The faulty programs of years 1 to 3, as in the paper."""
    years = [f"semantically_incorrect_submissions/year-{year}" for year in (1, 2, 3)]
    _extract(clone, CPACK_COMMIT, folder, "tests", *years)
    for path in folder.glob("semantically_incorrect_submissions/*/*/*/*.c"):
        year, lab, exercise = path.parts[-4:-1]
        yield Case(f"{year}-{lab}-{path.stem}", path, folder / "tests" / lab / exercise)


def _iscas(clone: str, folder: Path) -> Iterator[Case]:
    _extract(clone, "HEAD", folder, *(f"*/{name}.bench" for name in CIRCUITS))
    for name in CIRCUITS:
        netlist = next(folder.rglob(f"{name}.bench"))
        for faults in (1, 2, 5, 10, 20, 50):
            vectors = folder / f"{name}-f{faults}.csv"
            command = [
                *CFC,
                "inject",
                str(netlist),
                "--faults",
                str(faults),
                "--seed",
                vectors.stem,
                "-o",
                str(vectors),
            ]
            subprocess.run(command, capture_output=True, check=True)
            yield Case(vectors.stem, netlist, vectors)
