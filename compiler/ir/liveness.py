"""Which local variables may still be read before they are written."""

from collections.abc import Iterator

from . import nodes as ir

Live = frozenset[ir.Var]
_NONE: Live = frozenset()


class Liveness:
    """`across` has the variables that outlive each call, and those that live into the faulty arm of each `Relax`."""

    def __init__(self, function: ir.Function) -> None:
        self.across: dict[ir.Call | ir.Relax, Live] = {}
        self._after: dict[int, Live] = {}
        self._reads: dict[ir.Instruction, Live] = {}
        self._body(function.body, _NONE, is_final=True)

    def _body(self, body: ir.Body, live: Live, is_final: bool) -> Live:
        for node in reversed(body):
            if node not in self._reads:
                self._reads[node] = frozenset(_locals_read(node))
            live = self._before(node, live, is_final) | self._reads[node]
        return live

    def _before(self, node: ir.Instruction, live: Live, is_final: bool) -> Live:
        """Without what the instruction itself reads."""
        match node:
            case ir.Assign() | ir.Allocate():
                return live - {node.target}
            case ir.Call():
                self.across[node] = live - {node.target}
                return self.across[node]
            case ir.Relax():
                self.across[node] = self._body(node.faulty, live, is_final)
                return self.across[node] | self._body(node.healthy, live, is_final)
            case ir.If():
                return self._body(node.then, live, is_final) | self._body(node.otherwise, live, is_final)
            case ir.Block():
                self._after[node.label] = live
                return self._body(node.body, live, is_final)
            case ir.Loop():
                # One turn finds all that lives at the top. A second is needed only to tell the instructions within.
                self._after[node.label], turn = live, node.header + node.body
                top = self._body(turn, _NONE, is_final=False)
                return self._body(turn, top, is_final) if is_final else top
            case ir.Leave():
                return self._after[node.label]
            case ir.Return() | ir.Exit():
                return _NONE
        return live


def _locals_read(node: ir.Instruction) -> Iterator[ir.Var]:
    match node:
        case ir.Assign():
            roots = [node.value]
        case ir.Allocate():
            roots = [node.size]
        case ir.Call():
            roots = list(node.arguments)
        case ir.Relax() | ir.Arguments():
            roots = []
        case _:
            roots = list(ir.operands(node))
    for root in roots:
        yield from (each for each in (root, *ir.subexpressions(root)) if type(each) is ir.Var and not each.is_global)
