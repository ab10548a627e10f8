"""What the failing runs suggest that an edit should print or prevent."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import cached_property, reduce

from cfc import tuning
from cfc.execution.programs.divergence import divergence, wanted_next
from cfc.execution.programs.runs import Run
from cfc.ir.types import I32

from .inputs import WHOLE_NUMBER

_WORD = re.compile(rb"[A-Za-z]{2,}")
_LONG_NUMBER = re.compile(rb"^[^\n]*?(?<![0-9.])([0-9]{10,19})(?![0-9.])")
# A line with no digits and at least one word as people spell them, in any script, or -1.
_MESSAGE = re.compile(rb"(?=.*(?:\b(?:[A-Za-z][a-z]+|[A-Z]{2,})\b|[\x80-\xff]))[^0-9]{2,80}|-1\n?")


def _numbers_in_its_line(text: bytes) -> set[str]:
    return set(re.findall(WHOLE_NUMBER, text.partition(b"\n")[0].decode("latin-1")))


class Symptoms:
    """`flaws` are the kinds of their findings. Texts come only from the runs that may be `shown`, as a fix is."""

    def __init__(self, failing: Sequence[Run], shown: Sequence[Run]) -> None:
        self.flaws = {event.kind for run in failing for event in run.events}
        self._shown = shown[: tuning.TESTS_TO_TRY]
        self.divergences = list(filter(None, map(divergence, self._shown)))

    @cached_property
    def overflows(self) -> bool:
        """A conversion cuts a number short without any finding, so one that no `int` holds counts too."""
        wanted = (int(digits) for each in self.divergences for digits in _LONG_NUMBER.findall(each.wanted)[:1])
        return "signed-overflow" in self.flaws or any(number > I32.highest for number in wanted)

    def prints_a_stray(self, number: str) -> bool:
        """Whether each run goes wrong by printing a number of this pattern, where no such one is wanted."""
        find = re.compile(rb"(?<![0-9])%s(?![0-9])" % number.encode()).search
        return bool(self.divergences) and all(find(each.printed) and not find(each.wanted) for each in self.divergences)

    @cached_property
    def skipped(self) -> list[bytes]:
        """The texts that failing runs pass over; none if the first is too long to write into the program.

        A line with which they all start is taken alone, since one print may be due several times.
        """
        texts = [text for found in self.divergences if (text := found.skipped).strip()]
        first_lines = [text.splitlines(keepends=True)[0] for text in texts]
        texts = first_lines if len(set(first_lines)) == 1 < len(set(texts)) else texts
        return texts if texts and len(texts[0]) <= tuning.LONGEST_WRITTEN_TEXT else []

    @cached_property
    def wanted_by_all(self) -> list[str]:
        """The numbers that several failing runs all lack where they go wrong."""
        wanted = [_numbers_in_its_line(each.wanted) for each in self.divergences]
        printed = [_numbers_in_its_line(each.printed) for each in self.divergences]
        return sorted(set.intersection(*wanted).difference(*printed))[:2] if wanted[1:] else []

    @cached_property
    def wanted_line(self) -> bytes | None:
        """The one that every run lacks where it goes wrong or is stopped."""
        lines = {b"".join(wanted_next(run).partition(b"\n")[:2]) for run in self._shown}
        return min(lines) if len(lines) == 1 else None

    @cached_property
    def message(self) -> bytes | None:
        """That line, if it is of words or is -1.

        One that a run nearly prints, or that is made of its input's words or of one's letters, is computed. To write it
        into the program would only suit the test.
        """
        if not (line := self.wanted_line) or not _MESSAGE.fullmatch(line):
            return None
        return None if self._is_nearly_printed(line.strip()) or self._is_read(line.strip()) else line

    def _is_read(self, line: bytes) -> bool:
        def rest(run: Run) -> bytes:
            longest_first = sorted(_WORD.findall(run.test.stdin[: tuning.INPUT_FOR_EDITS]), key=len, reverse=True)
            return reduce(lambda text, word: text.replace(word, b""), longest_first, line)

        def is_from(run: Run) -> bool:
            words = _WORD.findall(run.test.stdin[: tuning.INPUT_FOR_EDITS])
            is_within = any(line in word or sorted(line) == sorted(word) for word in words)
            own = rest(run).strip()
            is_joined = own != line and not re.search(rb"[\w\x80-\xff]", own)
            return is_within or is_joined or len(own) <= (1 - tuning.LIKENESS_OF_A_RESULT) * len(line)

        return all(map(is_from, self._shown))

    def _is_nearly_printed(self, line: bytes) -> bool:
        printed = {each.strip() for run in self._shown for each in run.output[: tuning.LONGEST_MISMATCH].splitlines()}
        return any(SequenceMatcher(None, line, each).quick_ratio() >= tuning.LIKENESS_OF_A_RESULT for each in printed)
