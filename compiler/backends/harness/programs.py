"""The harness of a program."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from cfc.execution.programs.runs import Run
from cfc.ir import nodes as ir
from cfc.ir.types import PTR, U64
from cfc.observations.programs.comparisons.literal import Literal
from cfc.observations.programs.comparisons.pattern import Pattern
from cfc.observations.programs.tests import Test
from cfc.options import Options
from cfc.passes.bounds import Bounds

from .expressions import modelled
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

        def scans(test: Test) -> Iterator[list[tuple[int, ...]]]:
            for directive in writer.directives:
                rows = (test.scan(directive, position) for position in range(max(len(test.stdin), len(test.tape)) + 1))
                type = modelled(directive.type)
                yield [(status, type.to_bits(value) & U64.highest, *rest) for status, value, *rest in rows]

        tests = []
        for run, bounds in self.scopes:
            test = run.test
            expected = test.expected or Literal(b"", "exact")
            tests.append(
                {
                    "test": test,
                    "expected": expected,
                    "edges": _edges(expected) if isinstance(expected, Pattern) else None,
                    "scans": list(scans(test)),
                    "spellings": [
                        [
                            (position, *found)
                            for position in expected.states
                            for found in expected.spellings(position, *format)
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
            "modes": {run.test.expected.mode for run, _ in self.scopes if isinstance(run.test.expected, Literal)},
            "has_patterns": any(each["edges"] is not None for each in tests),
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


def _edges(expected: Pattern) -> list[tuple[int, int, int, int]]:
    """Each leads from a state to another on a range of bytes."""
    return [
        (start, *run.span(), end)
        for start, members, end in expected.edges()
        for run in re.finditer("1+", f"{members:0256b}"[::-1])
    ]
