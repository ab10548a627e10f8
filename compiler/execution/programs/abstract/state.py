"""What is known where some of the runs are."""

from collections.abc import Container
from dataclasses import dataclass, field

from cfc.ir import nodes as ir

from .memory import Contents
from .values import UNDEFINED, Values, join, steady_ends, widened

Variables = dict[ir.Var, Values]


@dataclass(slots=True)
class State:
    """`cursor` holds the states of the expected output. An object with a negative number stands for many.

    `last_test` is the truth value that the last instruction set, with what its variable held before.
    """

    variables: Variables
    objects: dict[int, Contents]
    cursor: frozenset[int]
    last_test: tuple[ir.Assign, Values] | None = field(default=None, compare=False)

    def copy(self) -> "State":
        return State(self.variables.copy(), self.objects.copy(), self.cursor)

    def having(self, variables: Variables) -> "State":
        """It shares its objects with this one."""
        return State(variables, self.objects, self.cursor)

    def joined(self, other: "State", *, widens_memory: bool = False) -> "State":
        own, variables = self.variables.get, self.variables.copy()
        for var, value in other.variables.items():
            if value is not own(var):
                variables[var] = join(own(var, UNDEFINED), value)
        objects = other.objects | self.objects
        for number, contents in other.objects.items():
            if contents is not objects[number]:
                objects[number] = objects[number].joined(contents, widens=widens_memory)
        return State(variables, objects, self.cursor | other.cursor)

    def widened(self, earlier: "State", assigned: Container[ir.Var], *, is_cautious: bool) -> "State":
        """This one includes `earlier`. A local that the loop has not `assigned` is left to the loop that changes it.

        If it `is_cautious`, an end stops just beyond the nearest that has stayed, as a counter does at its limit.
        """
        pairs = [(var, earlier.variables.get(var, UNDEFINED), new) for var, new in self.variables.items()]
        landmarks = steady_ends(pair[1:] for pair in pairs if pair[0].type.is_integer) if is_cautious else ()
        grown = (pair for pair in pairs if pair[1] is not pair[2] and (pair[0].is_global or pair[0] in assigned))
        return self.having(self.variables | {var: widened(old, new, var.type, landmarks) for var, old, new in grown})
