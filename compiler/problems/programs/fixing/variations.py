"""Inputs like those of the tests, on which a fix shows whether it only suits the suite."""

import random
import re
from collections.abc import Sequence
from dataclasses import replace

from cfc import tuning
from cfc.observations.programs.tests import Test

_PART = re.compile(rb"(?<![\w.-])-?[0-9]{1,9}(?![\w.])|[^\s0-9.]")


def varied(tests: Sequence[Test]) -> list[Test]:
    """One number or letter changes, within what the suite has in that place.

    Where inputs differ in length, or are long, the first is left alone, since it mostly counts the others.
    """
    generator, found = random.Random(0), {}
    short = [(test, list(_PART.finditer(test.stdin))) for test in tests if len(test.stdin) < tuning.LONGEST_VARIED]
    short = [(test, parts) for test, parts in short if parts]
    is_counted = len({len(parts) for _, parts in short}) > 1
    for _ in range(2 * tuning.VARIED_INPUTS if short else 0):
        test, parts = generator.choice(short)
        if len(parts) <= (first := int(is_counted or len(parts) > 3)):
            continue
        place = generator.randrange(first, len(parts))
        own = parts[place]
        seen = [others[place][0] for _, others in short if place < len(others)] + [part[0] for part in parts[1:]] * (
            place > 2
        )
        alike = [text for text in seen if text[-1:].isdigit() == own[0][-1:].isdigit()]
        other = generator.choice(alike)
        if other[-1:].isdigit() and generator.getrandbits(1):
            values = list(map(int, alike))
            other = b"%d" % min(max(int(own[0]) + generator.choice((-2, -1, 1, 2)), min(values)), max(values))
        stdin = test.stdin[: own.start()] + other + test.stdin[own.end() :]
        found[stdin] = replace(test, stdin=stdin, stdout=None, exit=None, segments=None, files_out={})
    known = {test.stdin for test in tests}
    return [test for stdin, test in found.items() if stdin not in known][: tuning.VARIED_INPUTS]
