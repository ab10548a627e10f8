"""Inputs like those of the tests, on which a fix shows whether it only suits the suite."""

import random
import re
from collections.abc import Sequence
from dataclasses import replace

from cfc import tuning
from cfc.observations.programs.tests import Test

_INTEGER = re.compile(rb"(?<![\w.-])-?[0-9]{1,9}(?![\w.])")


def varied(tests: Sequence[Test]) -> list[Test]:
    """One number changes, within the range that the suite has in that place.

    The first number of a longer input is left alone, since it mostly counts the others.
    """
    generator, found = random.Random(0), {}
    short = [(test, list(_INTEGER.finditer(test.stdin))) for test in tests if len(test.stdin) < tuning.LONGEST_VARIED]
    short = [(test, numbers) for test, numbers in short if numbers]
    for _ in range(2 * tuning.VARIED_INPUTS if short else 0):
        test, numbers = generator.choice(short)
        place = generator.randrange(len(numbers) > 3, len(numbers))
        seen = [int(others[place][0]) for _, others in short if place < len(others)]
        value = min(max(int(numbers[place][0]) + generator.choice((-2, -1, 1, 2)), min(seen)), max(seen))
        value = generator.choice((value, generator.choice(seen)))
        stdin = test.stdin[: numbers[place].start()] + b"%d" % value + test.stdin[numbers[place].end() :]
        found[stdin] = replace(test, stdin=stdin, stdout=None, exit=None, segments=None, files_out={})
    known = {test.stdin for test in tests}
    return [test for stdin, test in found.items() if stdin not in known][: tuning.VARIED_INPUTS]
