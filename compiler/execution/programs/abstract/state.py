"""What is known where some of the runs are."""

from dataclasses import dataclass, field

from cfc.ir import nodes as ir

from .memory import Contents
from .values import UNDEFINED, Values, join, widened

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

    def joined(self, other: "State", *, widens_variables: bool = False, widens_memory: bool = False) -> "State":
        own, variables = self.variables.get, self.variables.copy()
        for var, value in other.variables.items():
            if value is not own(var):
                old = own(var, UNDEFINED)
                variables[var] = widened(old, join(old, value), var.type) if widens_variables else join(old, value)
        objects = other.objects | self.objects
        for number, contents in other.objects.items():
            if contents is not objects[number]:
                objects[number] = objects[number].joined(contents, widens=widens_memory)
        return State(variables, objects, self.cursor | other.cursor)
