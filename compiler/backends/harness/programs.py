"""The harness of a program."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from cfc.execution.programs.runs import Run
from cfc.ir import nodes as ir
from cfc.ir.types import PTR, U64
from cfc.observations.programs.comparisons.literal import ExpectedOutput
from cfc.observations.programs.comparisons.spellings import spellings
from cfc.options import Options
from cfc.passes.bounds import Bounds

from .harness import HarnessWriter


class ProgramHarness(HarnessWriter):
    template = "program.c.j2"

    def __init__(
        self, program: ir.Program, options: Options, relaxed: Collection[int], scopes: Sequence[tuple[Run, Bounds]]
    ) -> None:
        super().__init__(program, options, relaxed)
        self.scopes = scopes
        labels = (node.label for node in program.instructions() if isinstance(node, ir.Loop))
        self.sizes = {label: 1 + max((bounds.iterations[label] for _, bounds in scopes), default=0) for label in labels}

    def variables(self) -> dict[str, Any]:
        writer = self.writer

        def holds(origin: ir.Allocate) -> int:
            held = [bit % 64 for pointee, bit in writer.pointees.items() if pointee in origin.holds]
            return sum(1 << bit for bit in set(held)) if origin.holds else U64.highest

        def scans(data: bytes) -> Iterator[list[tuple[int, ...]]]:
            for directive in writer.directives:
                rows = (directive.scan(data, position) for position in range(len(data) + 1))
                yield [(status, directive.type.to_bits(value) & U64.highest, *rest) for status, value, *rest in rows]

        tests = []
        for run, bounds in self.scopes:
            test = run.test
            expected = ExpectedOutput(test.stdout or b"", self.options.compare)
            tests.append(
                {
                    "test": test,
                    "expected": expected,
                    "scans": list(scans(test.stdin)),
                    "spellings": [
                        [
                            (position, *found)
                            for position in expected.reachable(0)
                            for found in spellings(expected, position, *format)
                        ]
                        for format in writer.real_formats
                    ],
                    "bounds": [
                        *bounds.iterations.items(),
                        *((writer.name(name), depth) for name, depth in bounds.depths.items()),
                    ],
                    "arguments": [(origin.data, holds(origin)) for origin in ir.argument_objects(test.arguments)],
                }
            )
        instructions = list(self.program.instructions())
        takes_arguments = any(isinstance(node, ir.Arguments) for node in instructions)
        return {
            "tests": tests,
            "compare": self.options.compare,
            "holds": list(map(holds, writer.allocations)),
            "uses_memory": any(operand.type is PTR for node in instructions for operand in ir.subexpressions(node)),
            "most_objects": 16 + 4 * max((run.objects for run, _ in self.scopes), default=0),
            "takes_arguments": takes_arguments,
            "directives": list(writer.directives),
            "real_formats": list(writer.real_formats),
            "constants": [(name, node.type) for node, name in writer.shared.items()],
            "loops": list(self.sizes),
            "recursive": [writer.name(name) for name in sorted(writer.calls.recursive)],
            "approximated": writer.approximated,
        }
