"""What MaxSAT solvers print, in all the forms that they really use."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from cfc.backends.clauses.logic.formula import Model
from cfc.errors import InputError

# A time stamp is in brackets, or is digits with the punctuation of dates and clocks.
_STAMP = re.compile(
    r"\s*(?:(?:\[[^\]]*\]|[0-9][-0-9:./TZ+,]*s?(?=\s))[\s:|]*)+(?=[svoc](?:\s|$)|\(|sat|unsat|true|false)"
)
_Z3_ENTRY = re.compile(r"k!(\d{1,12}) \(\) Bool\s+(true|false)")
_Z3_STATUSES = {"sat": "OPTIMUM FOUND", "unsat": "UNSATISFIABLE", "unknown": "UNKNOWN", "timeout": "UNKNOWN"}


@dataclass
class Answer:
    """`values` is the last model, and `cost` what the solver says it costs.

    If `omits_false`, a variable that is not mentioned is false.
    """

    status: str | None = None
    cost: int | None = None
    values: dict[int, bool] | None = None
    omits_false: bool = False
    lines: list[list[str]] = field(default_factory=list, repr=False)

    @property
    def is_optimal(self) -> bool:
        return self.status == "OPTIMUM FOUND"


def read_answer(lines: Iterable[str], variables: int) -> Answer:
    answer, z3_lines = Answer(), []
    is_finished = True
    for line in lines:
        stamp = _STAMP.match(line)
        line = line[stamp.end() if stamp else 0 :].strip()
        kind, *words = line.split() or [""]
        if kind == "v":
            if is_finished or _starts_again(answer.lines, words, variables):
                answer.lines = []
            answer.lines.append(words)
            is_finished = False
        elif kind == "o" and words and re.fullmatch(r"[0-9]{1,18}", words[0]):
            answer.cost, is_finished = int(words[0]), True
        elif kind == "s":
            answer.status = " ".join(words).upper().replace("OPTIMAL", "OPTIMUM")
        elif line in _Z3_STATUSES:
            answer.status, answer.omits_false = _Z3_STATUSES[line], True
        elif answer.omits_false:
            z3_lines.append(line)
    if answer.omits_false and answer.is_optimal and z3_lines:
        answer.values = {int(name): value == "true" for name, value in _Z3_ENTRY.findall(" ".join(z3_lines))} or None
        costs = [line.split()[-1] for line in z3_lines if re.fullmatch(r"(\S+\s+)?[0-9]{1,18}", line)]
        answer.cost = int(costs[-1]) if costs else None
    elif answer.lines:
        answer.values = _values([word for words in answer.lines for word in words])
    return answer


def _is_bits(words: list[str]) -> bool:
    """`v 1 0` is the literal 1 and its terminator, or two bits; a variable is never repeated as a literal."""
    return not "".join(words).strip("01") and words not in (["1", "0"], ["0"])


def _starts_again(lines: list[list[str]], words: list[str], variables: int) -> bool:
    """Whether a `v` line begins another model, when no `o` line has said so."""
    if not words or not lines[0]:
        return False
    if _is_bits(lines[0]) and _is_bits(words) and len("".join(lines[0])) > 1:
        return sum(len(word) for line in lines for word in line) >= variables and len("".join(words)) == len(
            "".join(lines[0])
        )
    return words[0].lstrip("-") == lines[0][0].lstrip("-") and not _is_bits(lines[0])


def _values(words: list[str]) -> dict[int, bool]:
    if _is_bits(words):
        return {variable: bit == "1" for variable, bit in enumerate("".join(words), 1)}
    values: dict[int, bool] = {}
    for word in words:
        if not re.fullmatch(r"[-+]?x?[0-9]{1,12}", word):
            raise InputError(f"the model has '{word[:30]}' where a literal should be")
        literal = int(word.replace("x", ""))
        if literal and values.setdefault(abs(literal), literal > 0) != (literal > 0):
            raise InputError(f"the model gives variable {abs(literal)} both values")
    return values


def answer_text(model: Model, soft: Mapping[int, int], is_optimal: bool) -> str:
    """A model as the MaxSAT Evaluations ask solvers to print it."""
    cost = sum(weight for literal, weight in soft.items() if not model.holds(literal))
    bits = "".join("1" if literal > 0 else "0" for literal in model.literals)
    return f"o {cost}\ns {'OPTIMUM FOUND' if is_optimal else 'SATISFIABLE'}\nv {bits}\n"
