"""A whole harness: the functions, one scope per failing observation, and the final assertion."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cfc import templates
from cfc.errors import LimitError
from cfc.ir import nodes as ir
from cfc.ir.components import Site
from cfc.ir.types import TYPES
from cfc.options import Options
from cfc.source import quote

from .functions import FunctionWriter
from .text import comment


class Harness(NamedTuple):
    """`sites` maps the name of each health variable to what it stands for."""

    text: str
    sites: dict[str, Site]
    approximated: set[str]


class HarnessWriter(ABC):
    template: str

    def __init__(self, program: ir.Program, options: Options, relaxed: Collection[int]) -> None:
        self.program = program
        self.options = options
        self.writer = FunctionWriter(program, set(relaxed), options.per_iteration)
        # For each loop, how many iterations have a health variable of their own.
        self.sizes: dict[int, int] = {}
        for function in program.functions.values():
            self.writer.function(function)

    @abstractmethod
    def variables(self) -> dict[str, Any]:
        """What the template needs to know about the observations."""

    def write(self, system: str, faulty: Collection[Site] | None) -> Harness:
        program, writer = self.program, self.writer
        around = sorted(writer.loops_around.items())
        shapes = {component: [self.sizes[label] for label in loops] for component, loops in around}
        sites = {}
        for component, shape in shapes.items():
            for iterations in product(*(range(1, size + 1) for size in shape)):
                sites["_".join(map(str, ("site", component, *iterations)))] = Site(component, iterations)
                if len(sites) > self.options.max_clauses // 10:
                    raise LimitError("the number of clauses", "clauses", self.options.max_clauses)

        loader = FileSystemLoader(Path(templates.__file__).parent)
        environment = Environment(
            loader=loader, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined
        )
        environment.filters.update(comment=comment, quote=quote)
        text = environment.get_template(self.template).render(
            self.variables(),
            system=system,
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
