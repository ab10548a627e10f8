"""Gives the solvers that are Python libraries the command line of a MaxSAT Evaluation solver.

    python -m cfc.runners.solvers.bundled rc2|CLASS FILE.wcnf

A process of their own lets a time limit stop them and keeps their crashes from being ours.
"""

import sys
from importlib import import_module
from typing import Any

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF


def _with_rc2(formula: Any) -> list[int] | None:
    with RC2(formula, solver="glucose4", exhaust=True, minz=True) as solver:
        model: list[int] | None = solver.compute()
        return model


def _with_hermax(name: str, formula: Any) -> list[int] | None:
    solver = getattr(import_module("hermax.non_incremental"), name)(formula)
    solver.solve()
    status = solver.get_status().name
    if status not in ("OPTIMUM", "UNSAT"):
        sys.exit(f"{name} ended with the status {status}")
    return list(solver.get_model()) if status == "OPTIMUM" else None


def main(name: str, path: str) -> None:
    formula = WCNF(from_file=path)
    soft = list(zip(formula.wght, map(list, formula.soft), strict=True))
    model = _with_rc2(formula) if name == "rc2" else _with_hermax(name, formula)
    if model is None:
        print("s UNSATISFIABLE")
        return
    true = set(model)
    print("o", sum(weight for weight, clause in soft if all(-literal in true for literal in clause)))
    print("s OPTIMUM FOUND")
    print("v", *model)


if __name__ == "__main__":
    main(*sys.argv[1:])
