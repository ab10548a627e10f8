"""A whole harness: the functions, one scope per failing observation, and the final assertion."""

from collections.abc import Collection, Iterator
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cfc import templates
from cfc.errors import LimitError
from cfc.ir import nodes as ir
from cfc.ir.components import Site
from cfc.ir.types import PTR, TYPES, U64
from cfc.observations.programs.expected import ExpectedOutput
from cfc.observations.programs.spellings import spellings
from cfc.problems.base import Problem
from cfc.problems.circuits.problem import CircuitProblem
from cfc.source import quote

from .functions import FunctionWriter
from .text import comment

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem


class Harness(NamedTuple):
    """`sites` maps the name of each health variable to what it stands for."""

    text: str
    sites: dict[str, Site]
    approximated: set[str]


def write_harness(
    problem: Problem, relaxed: Collection[int], observations: Collection[int], faulty: Collection[Site] | None = None
) -> Harness:
    """If `faulty` is given, the health variables are constants that say so."""
    program = problem.program
    writer = FunctionWriter(program, set(relaxed), problem.options.per_iteration)
    for function in program.functions.values():
        writer.function(function)
    if isinstance(problem, CircuitProblem):
        template, variables, sizes = "circuit", _circuit_tests(problem, writer, observations), {}
    else:
        from cfc.problems.programs.problem import ProgramProblem

        assert isinstance(problem, ProgramProblem)
        template, variables = "program", _program_tests(problem, writer, observations)
        bounds = [problem.bounds(observation).iterations for observation in observations]
        sizes = {label: 1 + max((each[label] for each in bounds), default=0) for label in problem.evaluator.loops}
    shapes = {component: [sizes[label] for label in loops] for component, loops in sorted(writer.loops_around.items())}
    sites = {}
    for component, shape in shapes.items():
        for iterations in product(*(range(1, size + 1) for size in shape)):
            sites["_".join(map(str, ("site", component, *iterations)))] = Site(component, iterations)
            if len(sites) > problem.options.max_clauses // 10:
                raise LimitError("the number of clauses", "clauses", problem.options.max_clauses)

    loader = FileSystemLoader(Path(templates.__file__).parent)
    environment = Environment(
        loader=loader, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined
    )
    environment.filters.update(comment=comment, quote=quote)
    text = environment.get_template(f"{template}.c.j2").render(
        variables,
        system=problem.name,
        types=TYPES,
        shapes=shapes,
        sites=sites,
        faulty=faulty,
        globals=[(writer.name(var), var.type, var in writer.definedness.variables) for var in program.variables],
        prototypes=[writer.signature(function) for function in program.functions.values()],
        functions="\n".join(writer.lines),
        entry=writer.name(ir.ENTRY),
    )
    return Harness(text, sites, writer.approximated)


def _circuit_tests(problem: CircuitProblem, writer: FunctionWriter, observations: Collection[int]) -> dict[str, Any]:
    names = {var.name: writer.name(var) for var in problem.program.variables}
    tests = [
        {
            "name": vector.name,
            "inputs": [(names[var.name], vector.values.get(var.name, "any_u1()")) for var in problem.program.inputs],
            "observed": [
                (names[name], value)
                for name, value in vector.values.items()
                if problem.network.nets[name] > len(problem.network.inputs) + 1
            ],
        }
        for vector in map(problem.failing_vectors.__getitem__, observations)
    ]
    return {"tests": tests}


def _program_tests(problem: "ProgramProblem", writer: FunctionWriter, observations: Collection[int]) -> dict[str, Any]:
    def holds(origin: ir.Allocate) -> int:
        held = [bit % 64 for pointee, bit in writer.pointees.items() if pointee in origin.holds]
        return sum(1 << bit for bit in set(held)) if origin.holds else U64.highest

    def scans(data: bytes) -> Iterator[list[tuple[int, ...]]]:
        for directive in writer.directives:
            rows = (directive.scan(data, position) for position in range(len(data) + 1))
            yield [(status, directive.type.to_bits(value) & U64.highest, *rest) for status, value, *rest in rows]

    tests = []
    for observation in observations:
        test, bounds = problem.failing_runs[observation].test, problem.bounds(observation)
        expected = ExpectedOutput(test.stdout or b"", problem.options.compare)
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
    instructions = list(problem.program.instructions())
    takes_arguments = any(isinstance(node, ir.Arguments) for node in instructions)
    return {
        "tests": tests,
        "compare": problem.options.compare,
        "holds": list(map(holds, writer.allocations)),
        "uses_memory": any(operand.type is PTR for node in instructions for operand in ir.subexpressions(node)),
        "most_objects": 16
        + 4 * max((problem.failing_runs[observation].objects for observation in observations), default=0),
        "takes_arguments": takes_arguments,
        "directives": list(writer.directives),
        "real_formats": list(writer.real_formats),
        "constants": [(name, node.type) for node, name in writer.shared.items()],
        "loops": list(problem.evaluator.loops),
        "recursive": [writer.name(name) for name in sorted(writer.calls.recursive)],
        "approximated": writer.approximated,
    }
