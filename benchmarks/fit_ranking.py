"""Fit the worth of each kind of evidence: the likelihood that a faulty line is first, under a softmax of the scores.

    python benchmarks/fit_ranking.py FIT.jsonl [OTHER.jsonl] [--only KIND ... | --adjust]

Each line has `corpus`, the faulty `lines`, and the `evidence` that `cfc diagnose --stats --format json` gives.
It prints the table for `compiler/problems/programs/fixing/worth.py`, and the accuracy with and without each mechanism.
With `--only`, all other kinds keep their present worth. With `--adjust`, the fit starts from the present worths and is
drawn back to them, and those for which the corpora are too small or too one-sided are held.
"""

import argparse
import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

from cfc.problems.programs.fixing.worth import WORTH

Amounts = dict[str, float]
Program = tuple[str, list[tuple[int, bool, Amounts]]]
# What the corpora are too small to show. The fit starts from these, and is drawn back to them.
PRIOR = {"fix": 2, "likely edit": 1.5, "unlikely edit": -1, "diagnosis": 1, "missing": 2}
PRIOR |= {"likely omission": 3.5, "uses an idle variable": 2, "edit: idiom": 2.5, "type": 2.5, "macro": 2.5}
PRIOR |= {"edit: conversion": 1, "edit: copy": 2.5, "edit: twin call": 1, "edit: unused function": 1.5}
PRIOR |= {"edit: named size": -1.8, "edit: terminator": 1, "in a shared function": -0.7}
PRIOR |= {"edit: twin": 2, "label": 2.5, "edit: result": 2, "smell": 4, "unlikely edit for many tests": 1.5}
HELD = {"calls a diagnosis", "in a shared function", "only fallen back on", "only in a dearer set", "label", "macro"}
HELD |= {"smell", "missing", "output", "likely edit", "likely omission"}
HELD |= {"edit: named size", "edit: twin", "edit: terminator", "edit: first change"}
PULL, PULL_TO_THE_PRESENT, ROUNDS, RATE = 2.0, 8.0, 300, 0.15


def load(path: str) -> list[Program]:
    programs = []
    for row in map(json.loads, Path(path).read_text().splitlines()):
        suspects = []
        for amounts in row["evidence"]:
            line, last, _ = (amounts.pop(key) for key in ("line", "end_line", "column"))
            is_faulty = any(line <= faulty <= last for faulty in row["lines"])
            suspects.append((line, is_faulty, {kind: float(amount) for kind, amount in amounts.items() if amount}))
        programs.append((row["corpus"], suspects))
    return programs


def score(worth: Amounts, amounts: Amounts) -> float:
    return sum(worth.get(kind, 0) * amount for kind, amount in amounts.items())


def fit(
    programs: list[Program], start: Amounts, prior: Amounts, pull: float, is_free: Callable[[str], bool]
) -> Amounts:
    """Gradient ascent with AdaGrad's steps. A small corpus counts for more than its size."""
    sizes = Counter(corpus for corpus, _ in programs)
    worth: Amounts = defaultdict(float, start)
    squares: Amounts = defaultdict(lambda: 1e-9)
    for _ in range(ROUNDS):
        slope = defaultdict(float, {kind: pull * (prior.get(kind, 0) - value) for kind, value in worth.items()})
        for corpus, suspects in programs:
            odds = [math.exp(score(worth, amounts)) for _, _, amounts in suspects]
            every, faulty = (
                sum(odds),
                sum(each for each, (_, is_faulty, _) in zip(odds, suspects, strict=True) if is_faulty),
            )
            for each, (_, is_faulty, amounts) in zip(odds, suspects, strict=True) if faulty else ():
                share = (each * is_faulty / faulty - each / every) * math.sqrt(max(sizes.values()) / sizes[corpus])
                for kind, amount in amounts.items() if abs(share) > 1e-4 else ():
                    slope[kind] += share * amount
        for kind in filter(is_free, list(slope)):
            value = slope[kind]
            squares[kind] += value * value
            worth[kind] += 4 * RATE * value / math.sqrt(squares[kind])
    return {kind: round(value, 1) for kind, value in sorted(worth.items()) if abs(value) >= 0.15}


def accuracy(worth: Amounts, programs: list[Program]) -> str:
    ranks = defaultdict(list)
    for corpus, suspects in programs:
        lines: dict[int, bool] = {}
        for line, is_faulty, _ in sorted(suspects, key=lambda suspect: -score(worth, suspect[2])):
            lines[line] = lines.get(line, False) or is_faulty
        ranks[corpus].append([*lines.values(), True].index(True) if any(lines.values()) else math.inf)
    shares = {name: [sum(rank < top for rank in found) / len(found) for top in (1, 3)] for name, found in ranks.items()}
    return "  ".join(f"{name} {first:.2f}/{three:.2f}" for name, (first, three) in shares.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--only", nargs="+", default=[], metavar="KIND")
    parser.add_argument("--adjust", action="store_true")
    arguments = parser.parse_args()
    fitted, *others = map(load, arguments.files)
    if arguments.adjust:
        worth = fit(fitted, WORTH, WORTH, PULL_TO_THE_PRESENT, lambda kind: kind not in HELD)
    elif arguments.only:
        worth = fit(fitted, WORTH, PRIOR, PULL, arguments.only.__contains__)
    else:
        worth = fit(fitted, PRIOR, PRIOR, PULL, lambda _: True)
    print("WORTH =", json.dumps(worth, indent=4))
    print("fitted:", accuracy(worth, fitted))
    for programs in others:
        print("not fitted:", accuracy(worth, programs))
        for kind in worth:
            print(f"  without {kind}:", accuracy(worth | {kind: 0}, programs))


if __name__ == "__main__":
    main()
