"""The three parts of the model, each from the samples of `sampling.py`."""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import lightgbm
import numpy as np
from sampling import Row
from scipy.optimize import minimize
from scipy.special import expit

Array = Any
# A rule starts as if it had undone so many faults in so many tries. An idiom that seldom matches stays likely.
PRIOR_HITS, PRIOR_TRIES = 0.3, 25
# What a fix on a faulty line counts for if further tests show it to be wrong.
WORTH_OF_A_WRONG_FIX = 0.15
FOLDS = 4
# What the square of a slope costs.
RIDGE = 0.5
_TREES = {"num_leaves": 14, "min_data_in_leaf": 20, "lambda_l2": 5, "feature_fraction": 0.4, "max_bin": 63}
_TREES |= {"learning_rate": 0.1, "verbose": -1, "deterministic": True, "seed": 1, "use_missing": False}
# More of these can only speak for a suspect or a fix, whatever a small sample suggests.
_FOR = {"share of fixes", "chance of its fix", "rate of its rule", "weight of its holes", "diagnosis", "remark"}
_FOR |= {"diagnosis alone", "finding", "share of failing tests", "chance of its place", "rivals agree"}
_FOR |= {"best mutant", "hidden by a mask", "coverage", "made the bad block", "ended the bad block"}


def matrix(amounts: list[dict[str, float]], names: list[str]) -> Array:
    return np.array([[each.get(name, 0) for name in names] for each in amounts], dtype=np.float32)


def _names(amounts: Iterable[dict[str, float]]) -> list[str]:
    return sorted({name for each in amounts for name in each})


def rates(rows: list[Row]) -> Row:
    """A Poisson regression: an edit's chance is its rule's rate, times its weight, times its context's factor."""
    contexts = [each for row in rows for each in row["contexts"]]
    names, rules = _names(contexts), defaultdict[str, int]()
    rules.default_factory = rules.__len__
    tries, hits, start = [], [], 0
    for row in rows:
        tries += [(start + place, rules[rule], weight * row["weight"]) for place, rule, weight in row["tried"]]
        found = row["fixes"] + row.get("deeper", [])
        worths = [fix["is_faulty"] * (WORTH_OF_A_WRONG_FIX if fix["is_right"] is False else 1) for fix in found]
        share = row["weight"] / max(sum(worths), 1)
        hits += [(start + f["context"], rules[f["rule"]], w * share) for f, w in zip(found, worths, strict=True)]
        start += len(row["contexts"])
    x = matrix(contexts, names).astype(float)
    (place, rule, tried), (hit_place, hit_rule, hit) = (
        map(np.array, zip(*each, strict=True)) for each in (tries, hits)
    )
    found, evidence = np.bincount(hit_rule, hit, len(rules)) + PRIOR_HITS, hit @ x[hit_place]

    def rates_given(slopes: Array) -> tuple[Array, Array]:
        exposure = tried * np.exp(x @ slopes)[place]
        return found / (np.bincount(rule, exposure, len(rules)) + PRIOR_TRIES), exposure

    def loss(slopes: Array) -> tuple[float, Array]:
        own, exposure = rates_given(slopes)
        expected = np.bincount(place, exposure * own[rule], len(x)) @ x
        return slopes @ slopes - evidence @ slopes - found @ np.log(own), 2 * slopes - evidence + expected

    slopes = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x
    return {
        "rates": {name: float(f"{rate:.2g}") for name, rate in sorted(zip(rules, rates_given(slopes)[0], strict=True))},
        "usual rate": PRIOR_HITS / PRIOR_TRIES,
        "context": {name: round(slope, 2) for name, slope in zip(names, slopes, strict=True)},
    }


class Choice:
    """Programs, each of which chooses among its suspects by a softmax of their scores."""

    rounds = 140

    def __init__(self, rows: list[Row], names: list[str]) -> None:
        self.rows, self.names, every = rows, names, [each for row in rows for each in row["suspects"]]
        self.x = matrix([each["features"] for each in every], names)
        self.is_faulty = np.array([each["is_faulty"] for each in every])
        self.program = np.repeat(np.arange(len(rows)), [len(row["suspects"]) for row in rows])
        self.weights = np.array([row["weight"] for row in rows]) * (np.bincount(self.program, self.is_faulty) > 0)

    def shares(self, odds: Array) -> Array:
        return odds / (np.bincount(self.program, odds)[self.program] + 1e-30)

    def loss(self, scores: Array) -> float:
        """Minus the log of the chance of all faulty suspects together."""
        return -self.weights @ np.log(np.bincount(self.program, self.shares(np.exp(scores)) * self.is_faulty) + 1e-30)

    def gradients(self, scores: Array) -> tuple[Array, Array]:
        chances, weight = self.shares(odds := np.exp(scores)), self.weights[self.program]
        return weight * (chances - self.shares(odds * self.is_faulty)), weight * chances * (1 - chances)

    def tell_fixes(self, scores: Array) -> None:
        chances = iter(self.shares(np.exp(scores)))
        for row in self.rows:
            of_a_place = {each["id"]: next(chances) for each in row["suspects"]}
            for fix in row["fixes"]:
                fix["features"]["chance of its place"] = of_a_place[fix["id"]]

    def ranks(self, scores: Array) -> list[int]:
        """Of each program's first faulty line."""
        chances, found = iter(self.shares(np.exp(scores))), []
        for row in self.rows:
            lines, faulty = defaultdict(float), {each["line"] for each in row["suspects"] if each["is_faulty"]}
            for each in row["suspects"]:
                lines[each["line"]] += next(chances)
            found.append(
                next((n for n, line in enumerate(sorted(lines, key=lines.get)[::-1], 1) if line in faulty), 99)
            )
        return found


class Verdicts:
    """Fixes, each right or wrong. Without further tests, one is taken to be right if it is on a faulty line."""

    rounds = 110

    def __init__(self, rows: list[Row], names: list[str]) -> None:
        judged = [
            (row, fix) for row in rows for fix in row["fixes"] if fix["is_right"] is not None or "further" not in row
        ]
        self.names, self.x = names, matrix([fix["features"] for _, fix in judged], names)
        self.is_right = np.array(
            [fix["is_faulty"] if fix["is_right"] is None else fix["is_right"] for _, fix in judged]
        )
        self.weights = np.array([row["weight"] / len(row["fixes"]) ** 0.5 for row, _ in judged])

    def loss(self, scores: Array) -> float:
        return self.weights @ (np.logaddexp(0, scores) - scores * self.is_right)

    def gradients(self, scores: Array) -> tuple[Array, Array]:
        chances = expit(scores)
        return self.weights * (chances - self.is_right), self.weights * chances * (1 - chances)


def trees(data: Choice | Verdicts, without: str = "(?!)") -> lightgbm.Booster:
    """They never look at a feature whose name has that pattern."""
    # lightgbm copies its options deeply, and would copy all the data along with a bound method.
    options = _TREES | {
        "objective": lambda scores, _: data.gradients(scores),
        "monotone_constraints": [int(n in _FOR) for n in data.names],
    }
    x = data.x * np.array([not re.search(without, name) for name in data.names])
    return lightgbm.train(options, lightgbm.Dataset(x, np.zeros(len(x))), data.rounds)


class Fitted:
    """The mean of boosted trees and a linear model, each fitted alone."""

    def __init__(self, data: Choice | Verdicts) -> None:
        self.names, self.trees, x = data.names, trees(data), _squashed(data.x)

        def loss(slopes: Array) -> tuple[float, Array]:
            scores = (x @ slopes.astype(np.float32)).astype(float)
            gradient = data.gradients(scores)[0].astype(np.float32) @ x
            return RIDGE * slopes @ slopes + data.loss(scores), 2 * RIDGE * slopes + gradient

        self.slopes = minimize(loss, np.zeros(x.shape[1]), jac=True, method="L-BFGS-B", options={"maxiter": 300}).x

    def parts(self, x: Array) -> dict[str, Array]:
        boosted, linear = self.trees.predict(x), _squashed(x) @ self.slopes
        return {"both": (boosted + linear) / 2, "trees": boosted, "linear": linear}

    def exported(self) -> Row:
        def tree(node: Row) -> object:
            if "leaf_value" in node:
                return round(node["leaf_value"] / 2, 3)
            name, threshold = self.names[node["split_feature"]], round(node["threshold"], 5)
            return [name, threshold, tree(node["left_child"]), tree(node["right_child"])]

        halves = {name: round(slope / 2, 3) for name, slope in zip(self.names, self.slopes, strict=True)}
        return {
            "trees": [tree(each["tree_structure"]) for each in self.trees.dump_model()["tree_info"]],
            "slopes": {name: half for name, half in halves.items() if half},
        }


def _squashed(x: Array) -> Array:
    return np.sign(x) * np.log1p(abs(x))


def names_of(rows: list[Row], part: str) -> list[str]:
    return _names(each["features"] for row in rows for each in row[part])


def suspects(rows: list[Row]) -> Row:
    return Fitted(Choice(rows, names_of(rows, "suspects"))).exported()


def fixes(rows: list[Row]) -> Row:
    """The chance of a fix's place comes from a model that has not seen the program, as it will in use."""
    names = names_of(rows, "suspects")
    for known, unseen in folds(rows):
        choice = Choice(unseen, names)
        choice.tell_fixes(Fitted(Choice(known, names)).parts(choice.x)["both"])
    return Fitted(Verdicts(rows, names_of(rows, "fixes"))).exported()


def folds(rows: list[Row]) -> Iterable[tuple[list[Row], list[Row]]]:
    """The programs of one exercise stay together."""
    for fold in range(FOLDS):
        is_unseen = [zlib.crc32(row["exercise"].encode()) % FOLDS == fold for row in rows]
        known, unseen = ([r for r, u in zip(rows, is_unseen, strict=True) if u == side] for side in (False, True))
        yield known, unseen
