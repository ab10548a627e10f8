"""Flat BLIF: one model of covers and latches."""

import re
from collections.abc import Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.options import Options
from cfc.source import Source, Span

from .covers import plain_kind, rows_of
from .netlist import Clock, FlipFlop, Gate, Netlist, span_of_net

# A command, with the lines that continue it and the rows that follow it.
_COMMAND = re.compile(r"^[ \t]*(\.\w+)((?:\\\n|.)*)((?:\n(?![ \t]*\.).*)*)", re.MULTILINE)
_WITHOUT_LOGIC = re.compile(r"\.(model|clock|attr|param|cname|area|delay|wire\w*|(default_)?(in|out)put_\w+)")
_FLATTEN = "yosys -p 'read_blif FILE; synth -flatten; dffunmap; write_blif flat.blif'"


def read(sources: Sequence[Source], options: Options, deadline: Deadline) -> Netlist:
    (source,) = sources
    netlist = Netlist(source, spell=_spell)
    clocks: dict[Clock, Span] = {}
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
            netlist.flip_flops[words[1]] = FlipFlop(words[0], span, _initial(words, span), words[1])
            if len(words) > 3 and words[3] != "NIL":
                clocks.setdefault(Clock(words[3], words[2] == "fe"), span)
        elif name == ".end":
            break
        elif not _WITHOUT_LOGIC.fullmatch(name):
            raise InputError(f"this {name} is not supported; cfc reads covers and latches, as from {_FLATTEN}", span)
    netlist.set_clock(clocks)
    return netlist


def _initial(words: list[str], span: Span) -> int | None:
    """2 is "don't care" and 3, the default, "unknown"."""
    word = words[-1] if len(words) % 2 else "3"
    if word not in ("0", "1", "2", "3"):
        raise InputError("the initial value of a latch is 0, 1, 2 or 3", span)
    return int(word) if word < "2" else None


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
