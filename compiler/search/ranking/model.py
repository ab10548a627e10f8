"""The fitted model. `benchmarks/fit.py` writes `model.json`, and `docs/ranking.md` says how."""

import json
import math
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any

from cfc.languages.base import Features

FILE = Path(__file__).with_name("model.json")
# A number; or a feature, a threshold, and the trees for amounts up to that and above it.
Tree = Any


class Model:
    """It gives an edit its chance before it is tried, a suspect its score, and a fix its chance of being right."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self.rates: dict[str, float] = fields["rates"]
        self.usual_rate: float = fields["usual rate"]
        self.highest_rate = max(self.usual_rate, *self.rates.values())
        self.context: Features = fields["context"]
        self.suspects: list[Tree] = fields["suspects"]
        self.fixes: list[Tree] = fields["fixes"]

    def rate(self, rule: str) -> float:
        return self.rates.get(rule, self.usual_rate)

    def factor(self, context: Features) -> float:
        return math.exp(sum(self.context.get(name, 0) * amount for name, amount in context.items()))

    def score(self, features: Features) -> float:
        """As log odds against the other suspects."""
        return _sum_of(self.suspects, features)

    def chance_of_being_right(self, features: Features) -> float:
        return 1 / (1 + math.exp(-_sum_of(self.fixes, features)))


def _sum_of(trees: list[Tree], features: Features) -> float:
    total, amounts = 0.0, defaultdict(float, features)
    for node in trees:
        while node.__class__ is list:
            node = node[2] if amounts[node[0]] <= node[1] else node[3]
        total += node
    return total


@cache
def shipped() -> Model:
    return Model(json.loads(FILE.read_text()))
