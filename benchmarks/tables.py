"""The paper's three tables, for all five algorithms and the paper's route, with cactus and scatter plots.

python benchmarks/tables.py --tcas CLONE --cpack CLONE --iscas CLONE --sample 20
"""

import argparse
import json
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import corpora
import matplotlib.figure
from measuring import measure, table

CONFIGURATIONS = {name: ["--algorithm", name] for name in ("unified", "hsd", "hsd-cm", "bugassist", "sniper")}
CONFIGURATIONS["paper's route"] = ["--paper", "--via", "cbmc"]


class Result(NamedTuple):
    status: str
    is_optimal: bool
    seconds: float


def run(timeout: float, case: corpora.Case) -> dict[str, Result]:
    """All configurations of a case run back to back, so that a noisy machine treats them alike."""
    limit = ["--limit", 1] if case.system.suffix == ".bench" else []
    results = {}
    for name, flags in CONFIGURATIONS.items():
        measured = measure(
            "diagnose", case.system, "--tests", case.tests, "--format", "json", "--timeout", timeout, *limit, *flags
        )
        report = measured.report
        results[name] = Result(report["status"], report.get("optimal", False), measured.seconds)
    return results


def summary(rows: list[dict[str, Result]]) -> str:
    lines: list[list[object]] = []
    for name in CONFIGURATIONS:
        results = [row[name] for row in rows]
        counts = [sum(result.status == status for result in results) for status in ("diagnosed", "timeout")]
        proven, median = sum(result.is_optimal for result in results), statistics.median(r.seconds for r in results)
        lines.append([name, counts[0], proven, counts[1], len(results) - sum(counts), f"{median:.2f}"])
    return table(["Method", "Diagnosed", "Proven optimal", "Out of time", "Other", "Median s"], lines)


def plot(rows: list[dict[str, Result]], corpus: str, timeout: float, path: Path) -> None:
    figure = matplotlib.figure.Figure(figsize=(11, 4.5), layout="constrained")
    cactus, scatter = figure.subplots(1, 2)
    for name in CONFIGURATIONS:
        # BugAssist never claims to be optimal, so any diagnosis of its counts.
        solved = [
            row[name] for row in rows if row[name].is_optimal or (name, row[name].status) == ("bugassist", "diagnosed")
        ]
        cactus.plot(range(1, len(solved) + 1), sorted(result.seconds for result in solved), marker=".", label=name)
        if name in ("hsd", "paper's route"):
            times = [
                [row[key].seconds if row[key].is_optimal else 2 * timeout for row in rows] for key in ("unified", name)
            ]
            scatter.scatter(*times, s=14, alpha=0.6, label=name)
    cactus.set(title=corpus, xlabel="instances solved", ylabel="seconds", yscale="log")
    scatter.plot([0.1, 2 * timeout], [0.1, 2 * timeout], color="grey", linewidth=0.5)
    scatter.set(
        title="Unsolved counts as twice the limit",
        xlabel="unified, seconds",
        ylabel="other, seconds",
        xscale="log",
        yscale="log",
    )
    cactus.legend()
    scatter.legend()
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    corpora.add_arguments(parser)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(arguments.jobs) as pool:
        for corpus, cases in corpora.chosen(arguments, Path(folder)).items():
            results = dict(
                zip((case.name for case in cases), pool.map(partial(run, arguments.timeout), cases), strict=True)
            )
            (arguments.out / f"{corpus}.json").write_text(json.dumps(results))
            rows = [row for row in results.values() if row["unified"].status != "passing"]
            print(f"{corpus}: {len(rows)} failing cases, {arguments.timeout:g} s each\n\n{summary(rows)}", flush=True)
            plot(rows, corpus, arguments.timeout, arguments.out / f"{corpus}.png")


if __name__ == "__main__":
    main()
