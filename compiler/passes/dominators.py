"""Gates that another gate can stand in for."""

from collections.abc import Collection

from cfc.ir.network import Network


def dominators(network: Network, observed: Collection[int], suspects: Collection[int]) -> dict[int, int]:
    """For each suspect that can affect an observed net, the last suspect on all its paths to one.

    Whatever a faulty gate does, its dominator can do instead, so a smallest diagnosis needs only the
    gates that are their own.
    """
    sink = network.size
    successor = dict.fromkeys(observed, sink)
    outermost: dict[int, int] = {}
    found = {}
    for net, _, _, operands, component in reversed(network.nodes):
        if net not in successor:
            continue
        above = outermost.get(successor[net], component if component in suspects else None)
        if above is not None:
            outermost[net] = above
            if component in suspects:
                found[component] = above
        for operand in map(abs, operands):
            a, b = successor.get(operand, net), net
            while a != b:
                a, b = (successor[a], b) if a < b else (a, successor[b])
            successor[operand] = a
    return found
