"""What the search, the ranking and the report know of each kind of edit."""

from enum import Enum
from typing import NamedTuple

# How often an edit that passes the tests is what the author meant.
LIKELY, PLAUSIBLE, UNLIKELY = 1, 0, -1


class Effect(Enum):
    """The most that an edit can do to the output."""

    REVALUES = "prints other values, and takes other branches"
    REORDERS = "lets the same prints follow each other in new ways"
    DROPS = "leaves a print out"
    ADDS = "prints more, and changes nothing else"
    RESPELLS = "prints other text"


REVALUES, REORDERS, DROPS, ADDS, RESPELLS = Effect


class Traits(NamedTuple):
    """`phrase` tells of the edit without giving it away. A `{}` in it stands for the variable that it sets.

    One that goes `beyond` what any value of its component can do is worth trying where that is no diagnosis. It has
    its effect on the `output` wherever it is made; one that `places` a statement, only if that has a call or a jump.
    One that `assigns` makes no use of the variable that it names.
    """

    likelihood: int
    phrase: str = "a small change here"
    beyond: bool = False
    output: Effect = REVALUES
    places: bool = False
    assigns: bool = False


_STATEMENT, _IF, _BRANCH = "one more statement here", "one more `if` here", "an `else` branch added here"

TRAITS = {
    # Inside an expression
    "near operator": Traits(LIKELY),
    "address": Traits(LIKELY, beyond=True),
    "cast": Traits(LIKELY),
    "conversion": Traits(LIKELY),
    "copy": Traits(LIKELY, "the characters copied here, and not their address", beyond=True),
    "characters": Traits(LIKELY, "other characters in this set", beyond=True),
    "format": Traits(LIKELY),
    "idiom": Traits(LIKELY, beyond=True),
    "order": Traits(LIKELY),
    "spelling": Traits(LIKELY, "this word spelt as in the input"),
    "target": Traits(LIKELY, beyond=True, assigns=True),
    "argument": Traits(PLAUSIBLE, "another argument here", beyond=True),
    "brackets": Traits(PLAUSIBLE),
    "connective": Traits(PLAUSIBLE),
    "constant": Traits(PLAUSIBLE),
    "element": Traits(PLAUSIBLE),
    "extreme": Traits(PLAUSIBLE),
    "function": Traits(PLAUSIBLE, beyond=True, output=RESPELLS),
    "half": Traits(PLAUSIBLE),
    "index": Traits(PLAUSIBLE),
    "link": Traits(PLAUSIBLE),
    "literal": Traits(PLAUSIBLE),
    "member": Traits(PLAUSIBLE),
    "named value": Traits(PLAUSIBLE),
    "offset": Traits(PLAUSIBLE),
    "operator": Traits(PLAUSIBLE),
    "other sum": Traits(PLAUSIBLE, beyond=True, assigns=True),
    "rounding": Traits(PLAUSIBLE),
    "unused function": Traits(PLAUSIBLE, "a call here of a function that nothing calls", beyond=True, output=RESPELLS),
    "solved constant": Traits(PLAUSIBLE, "another number here", beyond=True),
    "variable": Traits(PLAUSIBLE),
    "test first": Traits(PLAUSIBLE, "one more test before the access here"),
    "zeroing": Traits(PLAUSIBLE, "this memory set to zero", beyond=True),
    "base": Traits(UNLIKELY),
    "clause": Traits(UNLIKELY),
    "far operator": Traits(UNLIKELY),
    "negation": Traits(UNLIKELY),
    "operand": Traits(UNLIKELY),
    "solved factor": Traits(UNLIKELY, "one more factor here"),
    "start of a sum": Traits(UNLIKELY),
    "term": Traits(UNLIKELY),
    "two slips": Traits(UNLIKELY, "two small changes here"),
    # Of a statement, or of its place
    "braces": Traits(LIKELY, "this statement inside the one before it", output=REORDERS),
    "early verdict": Traits(LIKELY, "this `return` made only after the loop", beyond=True, output=REORDERS),
    "else": Traits(LIKELY, "this statement run only when the test before it is false", output=REORDERS),
    "keyword": Traits(LIKELY, "a change to whether this test is repeated", beyond=True, output=REORDERS),
    "print removal": Traits(LIKELY, output=DROPS),
    "result": Traits(LIKELY, "this statement's value kept instead of thrown away", beyond=True, output=REORDERS),
    "safeguard": Traits(LIKELY),
    "semicolon": Traits(LIKELY, beyond=True, output=REORDERS),
    "stray else": Traits(LIKELY, "this test made whatever the one before it found", beyond=True, output=REORDERS),
    "jump": Traits(PLAUSIBLE, _STATEMENT, beyond=True, output=REORDERS),
    "move": Traits(PLAUSIBLE, "a statement beside this place moved", output=REORDERS, places=True),
    "removal": Traits(PLAUSIBLE),
    "block removal": Traits(UNLIKELY, "this statement left out", output=REORDERS),
    "guard": Traits(UNLIKELY),
    # Of a definition
    "by address": Traits(LIKELY, "the function changing the caller's variables instead of its own copies", beyond=True),
    "initialiser": Traits(LIKELY),
    "label": Traits(LIKELY, "another value in this `case`", output=REORDERS),
    "lifetime": Traits(LIKELY, "a change to whether this variable keeps its value between calls"),
    "macro": Traits(LIKELY, output=RESPELLS),
    "named size": Traits(PLAUSIBLE, beyond=True),
    "one more label": Traits(PLAUSIBLE, "one more `case` beside this one", output=REORDERS),
    "size": Traits(LIKELY, beyond=True),
    "type": Traits(LIKELY, "another type here", output=RESPELLS),
    "word": Traits(LIKELY, "one word here spelt otherwise", beyond=True, output=RESPELLS),
    # One more statement
    "base case": Traits(LIKELY, "a case here in which the function does not call itself", output=REORDERS),
    "branch that prints": Traits(LIKELY, _BRANCH, output=ADDS),
    "call": Traits(LIKELY, "a call here of a function that nothing calls", output=RESPELLS),
    "commented out": Traits(LIKELY, "the statement in the comment here put back", output=RESPELLS, places=True),
    "fall-through": Traits(LIKELY, _STATEMENT, output=REORDERS),
    "first change": Traits(LIKELY, "`{}` changed here", assigns=True),
    "first read": Traits(LIKELY, "a value read here for a variable that has none", output=REORDERS, assigns=True),
    "if that prints": Traits(LIKELY, _IF, output=ADDS),
    "limit": Traits(LIKELY, "`{}` kept in its range here", assigns=True),
    "missing member": Traits(LIKELY, "`{}` set here", assigns=True),
    "next read": Traits(LIKELY, "the next value read at the end of each turn of this loop", beyond=True, assigns=True),
    "other link": Traits(LIKELY, _BRANCH, assigns=True),
    "parallel": Traits(LIKELY, _STATEMENT + ", as in like code elsewhere", output=RESPELLS, places=True, assigns=True),
    "print": Traits(LIKELY, "what the output lacks printed here", output=ADDS),
    "reset": Traits(LIKELY, "`{}` set afresh here", assigns=True),
    "return": Traits(LIKELY, _STATEMENT, output=REORDERS),
    "separator": Traits(LIKELY, "a space or a line end printed here", output=ADDS),
    "special case": Traits(LIKELY, "one case dealt with here, by a message of its own", output=RESPELLS),
    "step": Traits(LIKELY, "`{}` changed here", assigns=True),
    "step in braces": Traits(LIKELY, "a step at the end of each turn of this loop", beyond=True, assigns=True),
    "terminator": Traits(LIKELY, "the text given its end here", assigns=True),
    "edge case": Traits(PLAUSIBLE, "a test here that sets the smallest values apart", output=REORDERS),
    "late reset": Traits(PLAUSIBLE, "`{}` set afresh here", assigns=True),
    "one more case": Traits(PLAUSIBLE, "one more case dealt with here", output=RESPELLS),
    "remainder": Traits(PLAUSIBLE, "`{}` reduced to a remainder here", assigns=True),
    "twin": Traits(PLAUSIBLE, _STATEMENT + ", like the one before it", output=RESPELLS, places=True, assigns=True),
    "twin call": Traits(PLAUSIBLE, "one more call here, like one beside it", beyond=True, output=RESPELLS),
    "assignment": Traits(UNLIKELY, "one more assignment here"),
    "branch": Traits(UNLIKELY, _BRANCH, assigns=True),
    "branch for one test": Traits(UNLIKELY, _BRANCH, output=ADDS),
    "clamp": Traits(UNLIKELY, _IF),
    "exception": Traits(UNLIKELY, _IF, output=REORDERS),
    "insertion": Traits(UNLIKELY, _STATEMENT, output=REORDERS, places=True, assigns=True),
    "missing output": Traits(UNLIKELY),
    "print for a case": Traits(UNLIKELY, "what the output lacks printed here, in that case only", output=ADDS),
}
