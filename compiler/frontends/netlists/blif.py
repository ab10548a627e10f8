"""Flat BLIF: one model of covers and latches."""

import re
from collections.abc import Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.source import Source, Span

from .covers import plain_kind, rows_of
from .netlist import FlipFlop, Gate, Netlist, span_of_net

# A command, with the lines that continue it and the rows that follow it.
_COMMAND = re.compile(r"^[ \t]*(\.\w+)((?:\\\n|.)*)((?:\n(?![ \t]*\.).*)*)", re.MULTILINE)
_WITHOUT_LOGIC = re.compile(r"\.(model|clock|attr|param|cname|area|delay|wire\w*|(default_)?(in|out)put_\w+)")
_FLATTEN = "yosys -p 'read_blif FILE; synth -flatten; dffunmap; write_blif flat.blif'"


def read(sources: Sequence[Source], top: str, deadline: Deadline) -> Netlist:
    (source,) = sources
    netlist = Netlist(source, spell=_spell)
    text = re.sub(r"#.*", lambda comment: " " * len(comment[0]), source.text)
    for command in _COMMAND.finditer(text):
        deadline.check()
        name, words, rows = command[1], command[2].replace("\\\n", " ").split(), command[3].split()
        span = Span(source, command.start(1), command.start() + len(command[0].rstrip()))
        if name == ".names" and words:
            netlist.add(_cover(words, rows, span))
        elif rows and name != ".end":
            raise InputError(f"{name} takes no rows", span)
        elif name == ".inputs":
            for word in words:
                netlist.claim(word, span)
                netlist.inputs[word] = span_of_net(word, span)
        elif name == ".outputs":
            netlist.outputs.update((word, span_of_net(word, span)) for word in words)
        elif name == ".latch" and 2 <= len(words) <= 5:
            if len(words) > 3 and words[2] not in ("re", "fe"):
                raise InputError("only latches that an edge triggers are supported", span)
            netlist.claim(words[1], span)
            netlist.flip_flops[words[1]] = FlipFlop(words[0], span, int(len(words) % 2 and words[-1] == "1"))
            netlist.clock = words[3] if len(words) > 3 else netlist.clock
        elif name == ".end":
            break
        elif not _WITHOUT_LOGIC.fullmatch(name):
            raise InputError(f"this {name} is not supported; cfc reads covers and latches, as from {_FLATTEN}", span)
    return netlist


def _cover(words: list[str], rows: list[str], span: Span) -> Gate:
    *operands, name = words
    patterns, values = (rows[::2], rows[1::2]) if operands else ([""] * len(rows), rows)
    is_regular = all(len(row) == len(operands) and not row.strip("01-") for row in patterns)
    if not is_regular or len(patterns) != len(values) or set(values) not in (set(), {"0"}, {"1"}):
        raise InputError(f"each row needs {len(operands)} of 0, 1 or -, and then the same 0 or 1 as the others", span)
    if not operands:
        # Yosys defines the constants in every file, and they are no part of the design.
        return Gate(name, "VDD" if "1" in values else "GND", None, (), span, None if name[0] == "$" else name)
    if kind := plain_kind(tuple(patterns), "0" in values):
        return Gate(name, kind, None, operands, span, name)
    return Gate(name, "NCOVER" if "0" in values else "COVER", " ".join(patterns), operands, span, name)


def _spell(gate: Gate, kind: str, operands: Sequence[str]) -> str | None:
    if not gate.span.text.startswith(".names") or len(operands) > tuning.WIDEST_PLAIN_COVER:
        return None
    return "\n".join([" ".join([".names", *operands, gate.name]), *rows_of(kind, len(operands))])
