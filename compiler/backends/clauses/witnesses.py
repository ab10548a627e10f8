"""Reading symbolic values off a satisfying assignment."""

from collections import defaultdict
from collections.abc import Iterable

from cfc.execution.programs.runs import Choices

from .evaluation import Choice
from .logic.formula import Model
from .logic.values import Cases, Defined, Pointer
from .state import Guard


def choices_in(model: Model, choices: Iterable[Choice]) -> Choices:
    """What the faulty components chose on the path that the model takes."""
    taken: dict[Guard, bool] = {}

    def is_taken(guard: Guard) -> bool:
        if guard not in taken:
            taken[guard] = model.holds(guard.condition) and (guard.parent is None or is_taken(guard.parent))
        return taken[guard]

    found: Choices = defaultdict(list)
    for node, guard, value in choices:
        if is_taken(guard):
            found[node].append(node.type.from_bits(_value(model, value)))
    return dict(found)


def _value(model: Model, value: Defined) -> int:
    if isinstance(value, int):
        return value
    if isinstance(value, Cases):
        return next((constant for constant, literal in value.items() if model.holds(literal)), 0)
    # Objects are numbered differently in a concrete run, so a pointer cannot be carried over.
    return 0 if isinstance(value, Pointer) else model.number(value.bits or ())
