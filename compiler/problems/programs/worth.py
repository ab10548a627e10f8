"""What each kind of evidence is worth, as log odds. `benchmarks/fit_ranking.py` fits these; see `docs/ranking.md`."""

WORTH = {
    "fix": 3.5,
    "likely edit": 2.0,
    "unlikely edit": -1.5,
    "uses an idle variable": 2.0,
    "leaves a variable idle": -1.0,
    "fragile": -1.5,
    "part of a fix": 4.0,
    "diagnosis": 3.0,
    "coverage": 1.0,
    "length": 1.5,
    "output": 1.5,
    "missing": 3.0,
    "exit": -1.0,
    "named in a finding": 2.0,
    "declaration": -1.0,
}


def score(amounts: dict[str, float]) -> float:
    return sum(WORTH.get(kind, 0) * amount for kind, amount in amounts.items())
