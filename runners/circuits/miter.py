"""Circuits side by side on the same inputs, with the nets that are equal merged.

Structural hashing merges what is built alike. Other nets that agree on random vectors are merged once the solver has
shown them equal, so that what lies behind them is built alike again.
"""

import random
from collections.abc import Mapping, Sequence
from functools import reduce

from cfc import tuning as prices
from cfc.backends.clauses.logic.formula import FALSE, TRUE, Formula
from cfc.ir.network import Node
from cfc.runners import tuning
from cfc.runners.solvers.sat import SatSolver

_EVERYTHING = (1 << tuning.SIGNATURE_BITS) - 1


class Miter(SatSolver):
    def __init__(self, formula: Formula, inputs: int) -> None:
        super().__init__(formula)
        generator = random.Random(0)
        self.inputs = formula.fresh_bits(inputs)
        self.signatures = {TRUE: _EVERYTHING, FALSE: 0}
        self.by_signature = {_EVERYTHING: TRUE, 0: FALSE}
        self.merged: dict[int, int] = {}
        self.misses = 0
        for literal in self.inputs:
            self._sign(literal, generator.getrandbits(tuning.SIGNATURE_BITS))

    def _sign(self, literal: int, signature: int) -> None:
        for each, bits in ((literal, signature), (-literal, signature ^ _EVERYTHING)):
            self.signatures[each] = bits
            self.by_signature.setdefault(bits, each)

    def add(self, nodes: Sequence[Node], inputs: Sequence[int], driven: Mapping[int, int] = {}) -> list[int]:
        """The literal of every net. Those that are `driven` have the given one."""
        formula, signatures, known = self.formula, self.signatures, self.formula.variables
        is_first = len(signatures) <= 2 * len(self.inputs) + 2
        literals = [0, TRUE, *inputs, *[0] * len(nodes)]
        formula.deadline.spend(2 * prices.WORK_PER_GATE * len(nodes))
        for net, is_parity, inverts, operands, _ in nodes:
            if net in driven:
                literals[net] = driven[net]
                continue
            parts = [literals[operand] if operand > 0 else -literals[-operand] for operand in operands]
            literal = reduce(formula.xor, parts) if is_parity else formula.all(parts)
            if literal not in signatures:
                self._sign(
                    literal, reduce(int.__xor__ if is_parity else int.__and__, map(signatures.__getitem__, parts))
                )
                twin = self.by_signature[signatures[literal]]
                if not is_first and abs(twin) <= known and self._are_equal(literal, twin):
                    self.merged |= {literal: twin, -literal: -twin}
            literals[net] = self.merged.get(literal, literal) * (-1 if inverts else 1)
        formula.check_limits()
        return literals

    def _are_equal(self, a: int, b: int) -> bool:
        if self.misses > tuning.MOST_FALSE_TWINS:
            return False
        is_equal = all(self.solve_briefly([s * a, -s * b], tuning.CONFLICTS_FOR_TWINS) is False for s in (1, -1))
        self.misses += not is_equal
        return is_equal

    def difference(self, ours: Sequence[int], theirs: Sequence[int]) -> int:
        return self.formula.any(map(self.formula.xor, ours, theirs))

    def example(self, literals: Sequence[int]) -> list[int] | None:
        """Values of the inputs with which all these hold."""
        if FALSE in literals or not self.solve(literals):
            return None
        return list(map(int, map(self.model().holds, self.inputs)))
