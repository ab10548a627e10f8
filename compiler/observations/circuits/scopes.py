"""Which variables of a dump are the circuit's nets, and which is its clock."""

from collections.abc import Sequence
from typing import NamedTuple

from cfc.errors import InputError
from cfc.options import Options
from cfc.source import Source, listed

from .vectors import NetNames

Scope = tuple[str, ...]


class Variable(NamedTuple):
    """`name` ends in its bit or its range. One that `is_stored` is a `reg`, as a test bench has for each input."""

    scope: Scope
    name: str
    code: str
    width: int
    is_stored: bool

    @property
    def path(self) -> str:
        return ".".join((*self.scope, self.name))


# For each net, the variable that has it and the place of its bit there.
Wiring = dict[str, tuple[Variable, int]]


class Scopes:
    """`scope` is that of the circuit: of all `modules`, the one that has the most of its nets."""

    def __init__(
        self, source: Source, variables: Sequence[Variable], modules: Sequence[Scope], names: NetNames, options: Options
    ) -> None:
        self.source, self.variables, self.names, self.options = source, variables, names, options
        wanted = tuple(options.scope.split("."))
        candidates = [scope for scope in dict.fromkeys(modules) if not options.scope or scope[-len(wanted) :] == wanted]
        if not candidates:
            raise InputError(f"{source.name} has no scope {options.scope}, only {self._listed(modules[1:])}")
        own = {scope: self._nets_in(scope) for scope in dict.fromkeys(modules)}
        wirings = {scope: self._with_outer_ports(scope, own) for scope in candidates}
        fits = {scope: (len(wiring), len(own[scope]), len(scope)) for scope, wiring in wirings.items()}
        self.scope = max(fits, key=fits.__getitem__)
        self.wiring = wirings[self.scope]
        rivals = {_codes(wirings[scope]): scope for scope in fits if fits[scope] == fits[self.scope]}
        if len(rivals) > 1:
            raise InputError(
                f"the circuit could be {self._listed(list(rivals.values()))} in {source.name}; say with --scope"
            )

    @staticmethod
    def _listed(scopes: Sequence[Scope]) -> str:
        return listed([".".join(scope) for scope in dict.fromkeys(scopes)])

    def _is_a_port(self, net: str) -> bool:
        return net in self.names.ports.inputs or net in self.names.ports.outputs

    def _nets_in(self, scope: Scope) -> Wiring:
        """In a test bench, only the ports count. Its other variables are its own, whatever they are called."""
        wiring: Wiring = {}
        for variable in self.variables:
            name = ".".join((*variable.scope[len(scope) :], variable.name))
            if variable.scope[: len(scope)] == scope and self.names.knows(name):
                for place, net in enumerate(self.names.column(name, self.source.line_span(1)) or ()):
                    wiring.setdefault(net, (variable, place))
        if any(variable.is_stored and net in self.names.ports.inputs for net, (variable, _) in wiring.items()):
            return {net: found for net, found in wiring.items() if self._is_a_port(net)}
        return wiring

    def _with_outer_ports(self, scope: Scope, own: dict[Scope, Wiring]) -> Wiring:
        outer = (each for depth in range(len(scope)) for each in own.get(scope[:depth], {}).items())
        return {net: found for net, found in outer if self._is_a_port(net)} | own[scope]

    def clock(self) -> Variable | None:
        """None only where rows need no clock."""
        options, ports = self.options, self.names.ports
        around = [each for each in self.variables if each.width == 1 and each.scope == self.scope[: len(each.scope)]]
        around.sort(key=lambda each: -len(each.scope))
        if options.clock:
            bits = (*around, *(each for each in self.variables if each.width == 1))
            found = [each for each in bits if f".{each.path}".endswith(f".{options.clock}")]
        else:
            usual = [ports.clock.lower()] if ports.clock else ["clk", "clock"]
            found = [each for each in around if each.name.lower() in usual and ports.states]
        if found or not (options.clock or (options.sequential and ports.states)):
            return next(iter(found), None)
        wired = {variable for variable, _ in self.wiring.values()}
        others = listed([each.path for each in around if each not in wired] or [each.path for each in around])
        cause = f"has no signal {options.clock}" if options.clock else "has no clock that cfc can tell"
        raise InputError(f"{self.source.name} {cause}; name it with --clock: {others}")


def _codes(wiring: Wiring) -> frozenset[tuple[str, str]]:
    return frozenset((net, variable.code) for net, (variable, _) in wiring.items())
