"""Timing cfc as a user would run it: as a whole process."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from typing import Any, NamedTuple

CFC = [sys.executable, "-m", "cfc.runners"]


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    errors: str

    @property
    def report(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self.output))
        except ValueError:
            return {"status": "crashed"}

    @property
    def clauses(self) -> int | None:
        """Of the instance that `cfc compile` wrote."""
        found = re.search(r"([\d,]+) hard", self.errors)
        return int(found[1].replace(",", "")) if found else None


def measure(*words: object, command: list[str] = CFC) -> Measurement:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.monotonic()
        child = subprocess.Popen([*command, *map(str, words)], stdout=output, stderr=errors)
        _, child.returncode, usage = os.wait4(child.pid, 0)
        seconds = time.monotonic() - start
        output.seek(0)
        errors.seek(0)
        return Measurement(seconds, usage.ru_maxrss / 1024, output.read(), errors.read())


def table(header: list[str], rows: list[list[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
