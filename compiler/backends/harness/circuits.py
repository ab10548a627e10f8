"""The harness of a circuit."""

from collections.abc import Collection, Sequence
from typing import Any

from cfc.ir import nodes as ir
from cfc.observations.circuits.vectors import Vector
from cfc.options import Options

from .harness import HarnessWriter


class CircuitHarness(HarnessWriter):
    template = "circuit.c.j2"

    def __init__(
        self, program: ir.Program, options: Options, relaxed: Collection[int], vectors: Sequence[Vector]
    ) -> None:
        super().__init__(program, options, relaxed)
        self.vectors = vectors

    def variables(self) -> dict[str, Any]:
        names = {var.name: self.writer.name(var) for var in self.program.variables}
        inputs = dict.fromkeys(var.name for var in self.program.inputs)
        tests = [
            {
                "name": vector.name,
                "inputs": [(names[name], vector.values.get(name, "any_u1()")) for name in inputs],
                "observed": [(names[name], value) for name, value in vector.values.items() if name not in inputs],
            }
            for vector in self.vectors
        ]
        return {"tests": tests}
