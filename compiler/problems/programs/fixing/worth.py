"""What each kind of evidence is worth, as log odds. `benchmarks/fit_ranking.py` fits these; see `docs/ranking.md`."""

from cfc import tuning

WORTH = {
    "alone": -0.7,
    "call": -0.2,
    "calls a diagnosis": -1.1,
    "condition": -0.4,
    "coverage": 1.6,
    "declaration": -1.0,
    "diagnosis": 2.0,
    "edit: assignment": 0.9,
    "edit: braces": -0.3,
    "edit: brackets": 0.5,
    "edit: branch": 0.5,
    "edit: branch that prints": -0.3,
    "edit: clamp": -0.2,
    "edit: clause": -0.2,
    "edit: connective": 0.4,
    "edit: constant": 0.2,
    "edit: conversion": 1.0,
    "edit: copy": 2.5,
    "edit: element": 0.2,
    "edit: exception": -0.3,
    "edit: extreme": 0.4,
    "edit: far operator": 1.1,
    "edit: guard": -0.7,
    "edit: idiom": 2.5,
    "edit: insertion": 0.9,
    "edit: jump": 0.6,
    "edit: literal": -0.3,
    "edit: missing output": -0.8,
    "edit: move": 0.3,
    "edit: named size": -1.8,
    "edit: near operator": 0.7,
    "edit: negation": 0.7,
    "edit: offset": -0.2,
    "edit: order": 0.3,
    "edit: other sum": -0.4,
    "edit: print": 0.4,
    "edit: print removal": 0.4,
    "edit: reset": -1.0,
    "edit: result": 2.0,
    "edit: semicolon": 0.2,
    "edit: size": 0.3,
    "edit: start of a sum": -0.5,
    "edit: step": -0.5,
    "edit: target": -0.6,
    "edit: test first": -0.6,
    "edit: twin": 1.0,
    "edit: twin call": 1.0,
    "edit: type": 0.2,
    "edit: unused function": 1.5,
    "exit": -0.4,
    "first of several faults": 1.0,
    "fix": 3.5,
    "fragile": -0.5,
    "holds a finding": 0.5,
    "in a shared function": -0.7,
    "initialiser": 0.2,
    "jump": 0.3,
    "label": 2.5,
    "leaves a variable idle": -0.2,
    "length": 1.8,
    "likely edit": 1.0,
    "likely omission": 1.8,
    "loop step": -0.7,
    "loop test": -0.2,
    "macro": 2.5,
    "mends some": 0.6,
    "missing": 1.1,
    "named in a finding": 1.6,
    "new phrases": -1.3,
    "only fallen back on": -1.5,
    "only in a dearer set": -0.5,
    "output": 1.3,
    "part of a fix": 2.0,
    "prints the wrong byte": -0.2,
    "refuted": -1.2,
    "return": -0.3,
    "several fixes": 0.4,
    "size": 0.9,
    "smell": 4.0,
    "type": 2.9,
    "unlikely edit": -1.2,
    "unlikely edit for many tests": 0.8,
    "unlikely omission for many tests": 2.1,
    "uses an idle variable": 2.6,
}
# Any of these gets a component listed.
_STRONG = ("diagnosis", "fix", "part of a fix", "smell")


def score(amounts: dict[str, float]) -> float:
    return sum(WORTH.get(kind, 0) * amount for kind, amount in amounts.items())


def scores_of(evidence: dict[int, dict[str, float]]) -> dict[int, float]:
    """Higher is more suspicious. Only the components worth listing have a score."""
    scores = {component: score(amounts) for component, amounts in evidence.items()}
    likeliest = sorted(scores, key=lambda component: -scores[component])[: tuning.LISTED_WITHOUT_EVIDENCE]
    return {
        component: scores[component]
        for component, amounts in evidence.items()
        if any(amounts[kind] for kind in _STRONG) or (component in likeliest and amounts["coverage"])
    }
