"""Fit the model that orders edits, ranks suspects and rates fixes. It needs lightgbm, numpy and scipy.

    python benchmarks/fit.py LABELLED.jsonl SAMPLES.jsonl [--compare]

A line of LABELLED has the paths `system` and `tests`, `compare`, the faulty `lines`, `corpus`, `exercise`, `group`
(`omission` for missing code), and perhaps `further` tests that cfc is not shown, with an `accepted` version that must
pass them. A fault that is `seeded` counts for less. A project also has the `file` of those lines, and the `seconds`
that it may take. Each program that SAMPLES lacks is diagnosed with the present model and added to it. Samples are best
taken with rates like the final ones, but fitted on other programs: fit on one half, sample the other, and change sides.
`--compare` writes no model, and cross-validates it: whole, in its two parts, and without each kind of evidence.
"""

import argparse
import json
import math
from collections import Counter
from multiprocessing import get_context
from pathlib import Path

from sampling import Row, sample

from cfc.search.ranking import model

MODEL = Path(__file__).parents[1] / "compiler" / "search" / "ranking" / model.FILE.name
WEIGHT_OF_AN_OMISSION, WEIGHT_IF_SEEDED = 1.5, 0.2


def samples(labelled: Path, stored: Path) -> list[Row]:
    known = [json.loads(line) for line in stored.read_text().splitlines()] if stored.exists() else []
    done = {row["system"] for row in known}
    wanted = [row for row in map(json.loads, labelled.read_text().splitlines()) if row["system"] not in done]
    with get_context("fork").Pool(maxtasksperchild=1) as pool, stored.open("a") as file:
        for row in pool.imap_unordered(sample, wanted):
            print(json.dumps(row), file=file, flush=True)
            known.append(row)
    return [row for row in known if row.get("suspects")]


def weigh(rows: list[Row]) -> None:
    """A small corpus counts for more than its size, so that coursework is not outvoted."""
    sizes = Counter(row["corpus"] for row in rows)
    for row in rows:
        row["weight"] = min(math.sqrt(max(sizes.values()) / sizes[row["corpus"]]), 6)
        row["weight"] *= WEIGHT_OF_AN_OMISSION if row["group"] == "omission" else 1
        row["weight"] *= WEIGHT_IF_SEEDED if row.get("seeded") else 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("labelled", type=Path)
    parser.add_argument("samples", type=Path)
    parser.add_argument("--compare", action="store_true")
    arguments = parser.parse_args()
    weigh(rows := samples(arguments.labelled, arguments.samples))
    # Their libraries start threads, which must not be there when sampling forks.
    import comparing
    import learning

    if arguments.compare:
        comparing.compare(rows)
    else:
        fields = learning.rates(rows) | {"suspects": learning.suspects(rows), "fixes": learning.fixes(rows)}
        MODEL.write_text(json.dumps(fields, separators=(",", ":")).replace('],["', '],\n["') + "\n")


if __name__ == "__main__":
    main()
