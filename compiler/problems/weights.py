"""What it costs to blame each component. `spec/fault-models.md` gives the reasons."""

from collections.abc import Iterable

from cfc.ir.components import Component, Kind

# The more a faulty component may do, the less it says to find that it explains the failures.
_ONE_BIT, _ONE_VALUE = 10, 13
_TUNED = {
    **dict.fromkeys((Kind.CONDITION, Kind.JUMP), _ONE_BIT),
    Kind.OUTPUT: 2 * _ONE_BIT + 1,
    Kind.EXIT: 2 * _ONE_BIT + 2,
    Kind.INPUT: 3 * _ONE_BIT + 2,
}
# Missing code can explain almost anything, so it is the last resort.
MISSING_WEIGHT = 1000
_HIERARCHICAL = {Kind.OUTPUT: 100, Kind.EXIT: 100, Kind.INPUT: 1000}


def assign_weights(components: Iterable[Component], scheme: str) -> None:
    """A gate keeps the weight 1."""
    gate = Kind.GATE
    for component in components:
        if component.kind is not gate:
            component.weight = _weight(component, scheme)


def _weight(component: Component, scheme: str) -> int:
    if component.kind is Kind.MISSING:
        return MISSING_WEIGHT
    if scheme == "flat":
        return 1
    if scheme == "hierarchical":
        return _HIERARCHICAL.get(component.kind, max(1, component.governs))
    return _TUNED.get(component.kind, _ONE_VALUE)
