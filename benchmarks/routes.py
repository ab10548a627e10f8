"""The direct route against the one through CBMC, and against the plain encoding.

python benchmarks/routes.py agreement --tcas CLONE --cpack CLONE --sample 150    the same diagnoses?
python benchmarks/routes.py speed --cpack CLONE --sample 100                     default against --paper --via cbmc
python benchmarks/routes.py size --cpack CLONE --sample 100                      the emitted files
python benchmarks/routes.py passes --iscas CLONE                                 compile and RC2, against -O0
"""

import argparse
import json
import re
import statistics
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import corpora
from measuring import measure

from cfc import Options
from cfc.deadline import NEVER
from cfc.problems.loading import load

SECONDS_TO_SOLVE = 10
# The paper's route is stopped at this many times the default's time. A median below that is still exact.
LARGEST_RATIO = 30


def agreement(common: list[object], case: corpora.Case) -> dict[str, Any]:
    """The bounds are equal because both routes take them from the same concrete runs."""
    answers = []
    for via in ("cbmc", "direct"):
        report = measure("diagnose", case.system, *common, "--format", "json", "--rank-time", 1e-9, "--via", via).report
        if not (report.get("complete") or report["status"] == "unexplained"):
            return {"outcome": "passing" if report["status"] == "passing" else f"{via} did not finish"}
        places = [
            [(c["line"], c["column"], c["kind"], c.get("iterations")) for c in d["components"]]
            for d in report["diagnoses"]
        ]
        answers.append((report["cost"], sorted(map(str, places))))
    return {"outcome": "agree" if answers[0] == answers[1] else "DISAGREE", "answers": answers}


def speed(common: list[object], case: corpora.Case) -> dict[str, Any]:
    """A route that is stopped counts with its time so far, so the ratio is then too low."""
    words = ["diagnose", case.system, *common, "--format", "json"]
    direct = measure(*words)
    if direct.report["status"] == "passing":
        return {"outcome": "passing"}
    limit = min(float(str(common[-1])), LARGEST_RATIO * direct.seconds)
    paper = measure(*words, "--paper", "--via", "cbmc", "--timeout", limit)
    is_answered = direct.report.get("optimal") or direct.report["status"] == "unexplained"
    return {
        "outcome": f"paper {paper.report['status']}" if is_answered else "default unproven",
        "direct": direct.seconds,
        "cbmc": paper.seconds,
        "ratio": paper.seconds / direct.seconds if is_answered else 0,
    }


def size(common: list[object], case: corpora.Case) -> dict[str, Any]:
    """Also how long `compile` and an outside solver take together.

    The ratio is never too high: it is 0 if a route runs out of time, and CBMC's clauses count only up to the limit.
    """
    with tempfile.TemporaryDirectory() as folder:
        instance = Path(folder, "instance.wcnf")
        direct = measure("compile", case.system, *common, "-o", instance)
        if direct.clauses is None:
            return {"outcome": "direct did not finish", "ratio": 0}
        if "cfc: 0 of" in direct.errors:
            return {"outcome": "passing"}
        solved = measure("solve", instance, "--solver", "uwrmaxsat", "--timeout", SECONDS_TO_SOLVE)
        cbmc = measure("compile", case.system, *common, "-o", instance, "--via", "cbmc")
    clauses = Options().max_clauses if "--max-clauses" in cbmc.errors else cbmc.clauses
    outcome = "solved" if "OPTIMUM" in solved.output else "unsolved"
    row = {"direct": direct.clauses, "compile and solve seconds": direct.seconds + solved.seconds}
    if clauses is None:
        return {"outcome": f"{outcome}, cbmc did not finish", **row, "ratio": 0}
    return {"outcome": outcome, **row, "cbmc": clauses, "ratio": clauses / direct.clauses}


def passes(common: list[object], case: corpora.Case) -> dict[str, Any]:
    """The time limit is for `compile` and the solver together, and an instance that is not solved counts twice that."""
    row: dict[str, Any] = {}
    limit, costs = float(str(common[-1])), {}
    for level in ("-O1", "-O0"):
        with tempfile.TemporaryDirectory() as folder:
            instance = Path(folder, "instance.wcnf")
            compiled = measure("compile", case.system, *common, level, "-o", instance)
            solved = measure("solve", instance, "--solver", "rc2", "--timeout", max(limit - compiled.seconds, 0.01))
        if "OPTIMUM" in solved.output:
            costs[level] = re.findall(r"(?m)^o (\d+)", solved.output)[-1]
        row[f"{level} seconds"] = compiled.seconds + solved.seconds if level in costs else 2 * limit
        row |= {f"{level} clauses": compiled.clauses} if compiled.clauses else {}
    return {"outcome": "DISAGREE" if len(set(costs.values())) > 1 else f"solved with {list(costs)}", **row}


def with_few_tests(case: corpora.Case, count: int) -> corpora.Case:
    """CBMC takes seconds for each test of TCAS, and a version may fail over a hundred."""
    kept = load(case.system, case.tests, None, Options(), NEVER).report().failing[:count]
    tests = case.system.with_name("failing.jsonl")
    tests.write_text(
        "".join(line + "\n" for line in case.tests.read_text().splitlines() if json.loads(line)["name"] in kept)
    )
    return case._replace(tests=tests)


def main() -> None:
    comparisons = {"agreement": agreement, "speed": speed, "size": size, "passes": passes}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("comparison", choices=comparisons)
    parser.add_argument("--flags", default="", help="for both routes, as in --flags='--fault-model skip'")
    parser.add_argument("--failing", type=int, help="use only the first so many failing tests of each TCAS version")
    corpora.add_arguments(parser)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)

    def compare(log: Any, case: corpora.Case) -> dict[str, Any]:
        if arguments.failing and case.tests.suffix == ".jsonl":
            case = with_few_tests(case, arguments.failing)
        common = [*arguments.flags.split(), "--tests", case.tests, "--timeout", arguments.timeout]
        row = comparisons[arguments.comparison](common, case)
        print(json.dumps({"name": case.name, **row}), file=log, flush=True)
        return row

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(arguments.jobs) as pool:
        for corpus, cases in corpora.chosen(arguments, Path(folder)).items():
            with (arguments.out / f"{corpus}-{arguments.comparison}.jsonl").open("w") as log:
                rows = list(pool.map(partial(compare, log), cases))
            figures = dict.fromkeys(
                name for row in rows for name, value in row.items() if isinstance(value, int | float)
            )
            medians = {name: round(statistics.median(row[name] for row in rows if name in row), 2) for name in figures}
            print(corpus, dict(Counter(row["outcome"] for row in rows)), "medians:", medians, flush=True)


if __name__ == "__main__":
    main()
