"""Fit the chance that a fix is right, by logistic regression on fixes that are tried on further tests.

    python benchmarks/fit_confidence.py PROGRAMS.jsonl [--compare MODE]

Each line names a `program`, the `tests` that cfc is shown, and `further` tests that its right version passes. It prints
the table for `compiler/problems/programs/fixing/confidence.py`.
"""

import argparse
import json
import math
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from cfc import Options
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.problems.loading import load
from cfc.problems.programs.fixing.confidence import chance
from cfc.problems.programs.fixing.trials import Trial
from cfc.problems.programs.problem import ProgramProblem
from cfc.runners.diagnosis import Diagnoser
from cfc.runners.settings import Settings

# A fix's amounts, whether it is right, and how much it counts.
Example = tuple[dict[str, float], bool, float]
SECONDS, PULL, ROUNDS, RATE = 10, 2.0, 1500, 0.5
# The weight of a fix besides its share of the odds, so that the likeliest counts most.
LEAST_WEIGHT = 0.1


def examples(row: dict[str, str], options: Options) -> list[Example]:
    diagnoser = Diagnoser(row["program"], options, Settings(timeout=SECONDS, fixes=True), Deadline(SECONDS))
    diagnoser.run(row["tests"], None)
    if not isinstance(problem := diagnoser.problem, ProgramProblem) or not problem.failing:
        return []
    rivals = problem.investigation.repairs.rivals
    verdicts = ((rivals.amounts(fix), is_right(problem, fix, row["further"])) for fix in rivals.odds)
    return [(each, right, LEAST_WEIGHT + math.exp(each["own odds"])) for each, right in verdicts if right is not None]


def is_right(problem: ProgramProblem, fix: Trial, further: str) -> bool | None:
    with tempfile.TemporaryDirectory() as folder:
        patched = Path(folder, "patched.c")
        patched.write_text(problem.system.sources[0].edited(fix.edit.changes).text)
        try:
            return not load(patched, further, None, problem.options, Deadline(1)).failing
        except OutOfTime:
            return None


def fit(found: list[Example]) -> dict[str, float]:
    """Gradient ascent with AdaGrad's steps. All worths but the constant one are drawn to zero."""
    worths, squares = dict.fromkeys(found[0][0], 0.0), defaultdict[str, float](lambda: 1e-9)
    for _ in range(ROUNDS):
        slope = {kind: -PULL * worth * (kind != "any fix") for kind, worth in worths.items()}
        for amounts, right, weight in found:
            error = weight * (right - chance(amounts, worths))
            for kind, amount in amounts.items():
                slope[kind] += error * amount
        for kind, value in slope.items():
            squares[kind] += value * value
            worths[kind] += RATE * value / math.sqrt(squares[kind])
    return {kind: round(worth, 1) for kind, worth in worths.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path)
    parser.add_argument("--compare", default=Options.compare)
    arguments = parser.parse_args()
    rows = map(json.loads, arguments.programs.read_text().splitlines())
    with ProcessPoolExecutor() as pool:
        each_program = pool.map(partial(examples, options=Options(compare=arguments.compare)), rows)
        found = [example for some in each_program for example in some]
    print(f"{sum(right for _, right, _ in found)} of {len(found)} fixes are right")
    print("CONFIDENCE =", json.dumps(fit(found), indent=4))


if __name__ == "__main__":
    main()
