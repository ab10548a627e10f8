"""What the inputs of the tests suggest that a program should have spelt. Hidden tests suggest nothing."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from cfc import tuning
from cfc.observations.programs.tests import Test

# Patterns for what C spells as the input does.
PLAIN_CHARACTER, WHOLE_NUMBER = r"[!-&(-\[\]-~]", r"(?<![0-9])(?:0|[1-9][0-9]{0,8})(?![0-9])"
_NEGATIVE = re.compile(r"(?<!\S)-[0-9]")


def _start_of(test: Test) -> str:
    return b" ".join((*test.arguments, test.stdin[: tuning.INPUT_FOR_EDITS])).decode("latin-1")


class Inputs:
    def __init__(self, tests: Sequence[Test], failing: Sequence[Test]) -> None:
        self.every = [_start_of(test) for test in tests if not test.is_hidden]
        self.failing = [_start_of(test) for test in failing if not test.is_hidden]

    @cached_property
    def usual_numbers(self) -> list[str]:
        """Tests are written to sit on boundaries, so a number that they often use may be the right constant."""
        words = Counter(word for text in self.every for word in text.split())
        return [word for word, _ in words.most_common(200) if word.isascii() and word.isdigit() and len(word) < 10]

    def in_every_failing(self, pattern: str) -> list[str]:
        """The matches that all of them have, first those that the fewest other tests do."""
        found = [re.findall(pattern, text) for text in self.failing[: tuning.TESTS_TO_TRY]]
        shared = [match for match in dict.fromkeys(found[0] if found else ()) if all(match in each for each in found)]
        counts = Counter(match for text in self.every for match in set(re.findall(pattern, text))) if shared else {}
        return sorted(shared, key=counts.__getitem__)[: tuning.MOST_TESTED // 2]

    @cached_property
    def only_negatives_fail(self) -> bool:
        """Whether each failing test has a negative number, and most others have none."""
        every, failing = (len(list(filter(_NEGATIVE.search, texts))) for texts in (self.every, self.failing))
        return 0 < failing == len(self.failing) and 2 * (every - failing) <= len(self.every) - failing

    def have(self, text: str) -> bool:
        return any(text in each for each in self.every)
