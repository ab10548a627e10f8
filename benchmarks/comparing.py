"""Cross-validation: the model, its two parts, and its trees without each kind of evidence."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from learning import Array, Choice, Fitted, Verdicts, folds, matrix, names_of, trees
from sampling import Row
from scipy.special import expit

from cfc import tuning

# Kinds of evidence, each with a pattern for the names of its features.
EVIDENCE = {
    "edits": "fix|rule|holes|family|inputs|different outputs|agree|passes|lost|gained|places|new n|leads with",
    "diagnoses": "diagnos|refuted|undecided|it can pass",
    "coverage": "cover|share of .* tests|executions",
    "slices": "slice|distance by|symptom|bad block|bad pointer|traced|values unused|odd",
    "mutants": "mutant|mutated|mask",
    "varied inputs": "inputs|different outputs|agree",
    "the wrong output": "wrong|misspelt|output (stops|goes)",
    "remarks and findings": "remark|finding|un(used|set) (var|inp)",
    "syntax": "^tokens$|around|^loop |main|compar|connec|arith|constants|^variables|calls|its block|^after|^before",
}


def compare(rows: list[Row]) -> None:
    """For each corpus, how often a faulty line is first. Then the loss, and how the first fixes fare."""
    names = names_of(rows, "suspects")
    splits = [(Choice(known, names), Choice(unseen, names)) for known, unseen in folds(rows)]
    parts = [Fitted(known).parts(unseen.x) for known, unseen in splits]
    for name in parts[0]:
        report(name, rows, [(unseen, own[name]) for (_, unseen), own in zip(splits, parts, strict=True)])
    for kind, pattern in EVIDENCE.items():
        scored = [(unseen, trees(known, pattern).predict(unseen.x)) for known, unseen in splits]
        report(f"trees without {kind}", rows, scored, pattern)


def report(title: str, rows: list[Row], scored: list[tuple[Choice, Array]], without: str = "(?!)") -> None:
    firsts = defaultdict[str, list[bool]](list)
    for choice, scores in scored:
        choice.tell_fixes(scores)
        for row, rank in zip(choice.rows, choice.ranks(scores), strict=True):
            firsts[row["corpus"] + ", missing" * (row["group"] == "omission")].append(rank == 1)
    loss = sum(choice.loss(scores) for choice, scores in scored) / sum(choice.weights.sum() for choice, _ in scored)
    verdicts = list(_first_fixes(rows, without))
    shown = [each for each in verdicts if each is not None]
    shares = (f"{corpus} {np.mean(each):.3f}" for corpus, each in sorted(firsts.items()))
    fixes = f"right {sum(shown) / len(verdicts):.3f} | precision {np.mean(shown):.3f}"
    print(f"{title:34}", *shares, f"loss {loss:.3f}", fixes, sep=" | ", flush=True)


def _first_fixes(rows: list[Row], without: str) -> Iterable[bool | None]:
    """For each real fault that has further tests, whether the fix that is shown is right. None if none is shown."""
    names = names_of(rows, "fixes")
    for known, unseen in folds(rows):
        model, real = trees(Verdicts(known, names), without), [row for row in unseen if _is_judged(row)]
        chances = iter(expit(model.predict(matrix([fix["features"] for row in real for fix in row["fixes"]], names))))
        for row in real:
            rated = [(next(chances), fix) for fix in row["fixes"]]
            judged = [(chance, fix["is_right"]) for chance, fix in rated if fix["is_right"] is not None]
            chance, is_right = max(judged, key=lambda each: each[0], default=(0, None))
            yield is_right if chance >= tuning.CHANCE_OF_A_SHOWN_FIX else None


def _is_judged(row: Row) -> bool:
    return "accepted" in row and not row.get("seeded")
