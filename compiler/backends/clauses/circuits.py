"""One replica of a circuit. The observed values are constants, and fold through the healthy gates."""

from collections.abc import Mapping
from functools import reduce

from cfc import tuning
from cfc.ir.components import Site
from cfc.ir.network import Network

from .health import HealthVariables
from .logic.formula import FALSE, TRUE, Formula


def encode_replica(formula: Formula, network: Network, known: Mapping[int, int], health: HealthVariables) -> list[int]:
    """`known` gives the literals of some nets. The result has those of all."""
    literals = [0, TRUE, *(known.get(net) or formula.fresh() for net in network.inputs)]
    formula.deadline.spend(tuning.WORK_PER_GATE * network.size)
    involved, require = health.involved, formula.require
    for net, is_parity, inverts, operands, component in network.nodes:
        inputs = [literals[operand] if operand > 0 else -literals[-operand] for operand in operands]
        sign = -1 if inverts else 1
        healthy = health.literal(Site(component)) if component in involved else TRUE
        if not net & 1023:
            formula.check_limits()
        if healthy == TRUE and net not in known:
            if len(inputs) == 2:
                literals.append(sign * (formula.xor if is_parity else formula.both)(*inputs))
            else:
                literals.append(sign * (reduce(formula.xor, inputs) if is_parity else formula.all(inputs)))
            continue
        literals.append(known.get(net) or formula.fresh())
        output = sign * literals[-1]
        if is_parity:
            a, b = reduce(formula.xor, inputs[1:], FALSE), inputs[0]
            for x, y in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                require(-healthy, x * a, y * b, -x * y * output)
        elif FALSE in inputs:
            require(-healthy, -output)
        else:
            for literal in inputs:
                require(-healthy, -output, literal)
            require(-healthy, output, *[-literal for literal in inputs])
    return literals
