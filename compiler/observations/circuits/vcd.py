"""A value change dump. With a clock, a row is what holds just before each rising edge; without, at each time."""

import io
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from cfc.errors import InputError
from cfc.source import Source

from .vectors import NetNames, Vector


def recognises(source: Source) -> bool:
    return source.text.lstrip().startswith("$")


def read(source: Source, names: NetNames) -> Iterator[Vector]:
    from vcd.reader import VCDParseError, tokenize

    try:
        yield from _Dump(source, names).rows(tokenize(io.BytesIO(source.text.encode() + b"\n")))
    except (VCDParseError, ValueError) as error:
        raise InputError(f"{source.name} is not a value change dump: {error}") from None


class _Dump:
    """Of the signals with one name, that of the outermost scope counts."""

    def __init__(self, source: Source, names: NetNames) -> None:
        self.source = source
        self.names = names
        self.owners: dict[str, tuple[int, str]] = {}
        self.nets: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self.clock: str | None = None

    def _declare(self, variable: Any, depth: int) -> None:
        name, index = variable.reference, variable.bit_index
        if name.lower() in ((self.names.clock.lower(),) if self.names.clock else ("clk", "clock")):
            self.clock = self.clock or variable.id_code
        name += f"[{index}]" if isinstance(index, int) else f"[{index[0]}:{index[1]}]" if index else ""
        if self.names.knows(name):
            for place, net in enumerate(self.names.column(name, self.source.line_span(1)) or ()):
                if depth < self.owners.get(net, (depth + 1, ""))[0]:
                    self.owners[net] = depth, variable.id_code
                    self.nets[variable.id_code].append((place, net))

    def rows(self, tokens: Iterator[Any]) -> Iterator[Vector]:
        values: dict[str, int] = {}
        settled, time, depth, level = dict(values), 0, 0, "x"
        for token in tokens:
            kind = token.kind.name
            depth += (kind == "SCOPE") - (kind == "UPSCOPE")
            if kind == "VAR":
                self._declare(token.data, depth)
            elif kind == "CHANGE_TIME":
                yield from [Vector(f"time {time}", dict(values))] * (self.clock is None and values != settled)
                settled, time = dict(values), token.data
            elif kind in ("CHANGE_SCALAR", "CHANGE_VECTOR"):
                code, value = token.data
                bits = f"{value:b}" if isinstance(value, int) else value.lower()
                if code == self.clock:
                    yield from [Vector(f"time {time}", settled)] * ((level, bits) == ("0", "1"))
                    level = bits
                for place, net in self.nets.get(code, ()):
                    bit = bits[-1 - place] if place < len(bits) else bits[0].replace("1", "0")
                    if self.owners[net][1] == code:
                        values.update({net: int(bit)}) if bit in "01" else values.pop(net, None)
        yield from [Vector(f"time {time}", values)] * (self.clock is None and values != settled)
