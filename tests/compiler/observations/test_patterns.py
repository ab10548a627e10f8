"""Patterns are read as Python's `re` reads them."""

import itertools
import random
import re

import pytest

from cfc.errors import InputError
from cfc.observations.programs.comparisons.automaton import Automaton
from cfc.observations.programs.comparisons.expectation import Segment

PARTS = r"""a B . \d \x61 \141 [ab] [^a] []a] [a\]] \] { {x} a{2} a{,2} b{1,} {} (a|b) (?:ab|) (?i:A) (?-i:b) (?P<n>a)
* + ? *? | ^ \A \Z \b (?=a) (?!a|b) (?#note) \n \. #"""
TEXTS = [bytes(text) for size in range(4) for text in itertools.product(b"ab1]{\n", repeat=size)]


def accepts(automaton, text):
    states = frozenset([automaton.start])
    for byte in text:
        states = automaton.step(states, byte)
    return any(automaton.moves(state)[1] for state in states)


@pytest.mark.parametrize("flags", ["", "(?i)", "(?sm)", "(?x) "])
def test_random_patterns_match_what_re_matches(flags):
    generator, compared = random.Random(flags), 0
    while compared < 60:
        pattern = (flags + (" " if "x" in flags else "").join(generator.choices(PARTS.split(), k=3))).encode()
        try:
            expected, automaton = re.compile(pattern), Automaton([Segment(pattern)])
        except (re.error, InputError):
            continue
        compared += 1
        assert all(accepts(automaton, text) == bool(expected.fullmatch(text)) for text in TEXTS), pattern


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        (rb"(a)\1", "back-reference"),
        (rb"(?P<n>a)(?P=n)", "back-reference"),
        (rb"(a)(?(1)b)", "conditional"),
        (rb"(?>a)", "atomic"),
        (rb"a++", "possessive"),
        (rb"(?<=a)b", "looking around"),
        (rb"(?=ab)", "looking around"),
        (rb"(a", "cannot be read"),
    ],
)
def test_what_no_automaton_can_do_is_refused_by_name(pattern, cause):
    with pytest.raises(InputError, match=cause):
        Automaton([Segment(pattern)])
