"""What each kind of evidence is worth, as log odds. `benchmarks/fit_ranking.py` fits these; see `docs/ranking.md`."""

from cfc import tuning

WORTH = {
    "alone": -0.8,
    "call": -0.3,
    "calls a diagnosis": -1.1,
    "condition": -0.4,
    "coverage": 1.9,
    "declaration": -1.2,
    "diagnosis": 2.1,
    "edit: assignment": 0.6,
    "edit: braces": -0.3,
    "edit: brackets": 0.6,
    "edit: branch": 0.4,
    "edit: branch that prints": -0.4,
    "edit: clamp": -0.2,
    "edit: clause": 0.5,
    "edit: commented out": 1.8,
    "edit: connective": 0.4,
    "edit: constant": 0.8,
    "edit: conversion": 0.9,
    "edit: copy": 2.5,
    "edit: edge case": 1.9,
    "edit: element": 0.3,
    "edit: exception": -0.4,
    "edit: extreme": 0.6,
    "edit: far operator": 1.0,
    "edit: format": -0.2,
    "edit: guard": -0.8,
    "edit: half": 0.2,
    "edit: idiom": 2.5,
    "edit: insertion": 1.0,
    "edit: jump": 0.9,
    "edit: keyword": -0.3,
    "edit: literal": -0.4,
    "edit: missing output": -1.0,
    "edit: move": 0.2,
    "edit: named size": -1.8,
    "edit: near operator": 0.7,
    "edit: negation": 0.9,
    "edit: offset": -0.4,
    "edit: one more case": 1.1,
    "edit: other sum": -0.4,
    "edit: parallel": 1.0,
    "edit: print": 0.4,
    "edit: print removal": 0.5,
    "edit: remainder": 1.5,
    "edit: removal": 0.2,
    "edit: reset": -1.4,
    "edit: result": 2.0,
    "edit: semicolon": 0.2,
    "edit: size": 0.4,
    "edit: start of a sum": -0.6,
    "edit: step": -0.5,
    "edit: target": -0.5,
    "edit: terminator": 1.0,
    "edit: test first": -0.7,
    "edit: twin": 2.0,
    "edit: twin call": 1.0,
    "edit: type": 0.3,
    "edit: unused function": 1.5,
    "edit: variable": 0.2,
    "exit": -0.6,
    "first of several faults": 1.5,
    "fix": 3.5,
    "fragile": -0.7,
    "holds a finding": 0.6,
    "in a shared function": -0.7,
    "initialiser": 0.3,
    "jump": 0.3,
    "label": 2.5,
    "leaves a variable idle": -0.3,
    "length": 1.9,
    "likely edit": 1.0,
    "likely omission": 1.8,
    "loop step": -0.8,
    "macro": 2.5,
    "mends some": 1.0,
    "missing": 1.4,
    "named in a finding": 1.7,
    "new phrases": -1.6,
    "only fallen back on": -1.5,
    "only flags": -0.5,
    "only in a dearer set": -0.5,
    "output": 1.3,
    "part of a fix": 2.2,
    "passes later too": -1.8,
    "refuted": -1.0,
    "return": -0.3,
    "rival of a likely slip": -1.2,
    "several fixes": 0.2,
    "size": 0.8,
    "smell": 4.0,
    "type": 3.1,
    "unlikely edit": -1.2,
    "unlikely edit for many tests": 0.8,
    "unlikely omission for many tests": 2.1,
    "uses an idle variable": 2.6,
}
# Any of these gets a component listed.
_STRONG = ("diagnosis", "fix", "part of a fix", "smell", "holds a finding")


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
