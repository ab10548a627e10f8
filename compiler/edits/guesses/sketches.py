"""Statements whose parts are picked when the program runs, so that one translation serves thousands of guesses.

A sketch lists its options in sorted order, which gives most gaps of a function the same text to parse.
"""

from collections.abc import Iterable, Sequence

# Bits of the picked number for each part.
_BITS = 6


class Sketch:
    """A subclass spells `text` with a `_value` or a `_statement` for each of its `parts`."""

    text: str

    def __init__(self, *parts: Iterable[str]) -> None:
        self.parts = [{option: place for place, option in enumerate(sorted(set(part)))} for part in parts]

    def picked(self, *options: str) -> int:
        """The value of `__picked` with which it does what these say."""
        return sum(self.parts[part][option] << _BITS * part for part, option in enumerate(options))

    def _block(self, body: str) -> str:
        picks = (f"__{part} = __picked >> {_BITS * part} & {(1 << _BITS) - 1}" for part in range(len(self.parts)))
        return f"{{ int {', '.join(picks)}; {body} }}"

    def _value(self, part: int, form: str = "{}") -> str:
        return _search(part, [form.format(option) for option in self.parts[part]], 0, "({} ? {} : {})")

    def _statement(self, part: int, form: str = "{}") -> str:
        return _search(part, [form.format(option) for option in self.parts[part]], 0, "{{ if ({}) {} else {} }}")


def _search(part: int, options: Sequence[str], first: int, form: str) -> str:
    if (half := len(options) // 2) == 0:
        return options[0]
    lower, upper = _search(part, options[:half], first, form), _search(part, options[half:], first + half, form)
    return form.format(f"__{part} < {first + half}", lower, upper)


def _result(operator: str) -> str:
    if operator in ("<", ">"):
        return f"(__new {operator} __old ? __new : __old)"
    return "__new" if operator == "=" else f"__old {operator[0]} __new"


class Assignment(Sketch):
    """`target operator value;`, computed in `type`. With `<` or `>`, the target keeps the smaller or the larger."""

    def __init__(self, type: str, targets: Iterable[str], operators: Iterable[str], values: Iterable[str]) -> None:
        super().__init__(targets, operators, values)
        body = f"{type} __new = {self._value(2, f'({type})({{}})')};"
        if len(self.parts[1]) > 1:
            results = list(map(_result, self.parts[1]))
            body += f" if (__1 != {self.parts[1]['=']}) {{ {type} __old = {self._value(0)};"
            body += f" __new = {_search(1, results, 0, '({} ? {} : {})')}; }}"
        self.text = self._block(f"{body} {self._statement(0, '{} = __new;')}")


class Guard(Sketch):
    """`if (left relation right) action`, compared in `type`."""

    def __init__(self, type: str, values: Sequence[str], relations: Iterable[str], actions: Iterable[str]) -> None:
        super().__init__(values, relations, values, actions)
        operands = f"{type} __left = {self._value(0)}, __right = {self._value(2)};"
        self.text = self._block(f"{operands} if ({self._value(1, '__left {} __right')}) {self._statement(3)}")
