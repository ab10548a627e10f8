"""What a netlist and its reference must have in common, besides their ports, to be compared."""

from cfc.errors import InputError
from cfc.frontends.netlists.netlist import Netlist


def align(netlist: Netlist, reference: Netlist, is_sequential: bool) -> list[str]:
    """A flip-flop whose start is unknown starts as its namesake does. Gives those of the netlist that this settles."""
    if netlist.clock and reference.clock and netlist.clock != reference.clock:
        span = next(iter(netlist.flip_flops.values())).span
        raise InputError(f"the clock is {netlist.clock} here, but {reference.clock} in the reference", span)
    unknown = [name for name, each in netlist.flip_flops.items() if each.initial is None]
    for own, other in ((netlist.flip_flops, reference.flip_flops), (reference.flip_flops, netlist.flip_flops)):
        for name, each in own.items():
            if each.initial is None and name in other:
                own[name] = each._replace(initial=other[name].initial)
            elif each.initial is None and is_sequential:
                cause = f"{name} has no initial value, and the other circuit has no flip-flop of that name"
                raise InputError(f"{cause}; give it one, or pass --start zero", each.span)
    return [name for name in unknown if netlist.flip_flops[name].initial is not None]


def starting_otherwise(netlist: Netlist, reference: Netlist) -> set[str]:
    theirs = reference.flip_flops
    return {
        name for name, each in netlist.flip_flops.items() if name in theirs and theirs[name].initial != each.initial
    }
