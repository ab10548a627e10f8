"""Moodle VPL's `vpl_evaluate.cases`, in which the form of an expected output says how it is compared."""

import re
import shlex
from collections import defaultdict
from pathlib import Path

from cfc.errors import InputError
from cfc.files import read_source
from cfc.source import as_saved

from .comparisons.expectation import Segment
from .comparisons.modes import ANYTHING, NUMBER, Comparison, searched
from .reading import Reading
from .tests import Test

_KEYS = "case|input|output|program arguments|program to run|expected exit code|grade reduction|fail message|time limit"
_KEY = rf"\s*({_KEYS.replace(' ', ' *')})\s*=(.*)"
_IN_A_WORD = rb"A-Za-z0-9\x80-\xff"
_CLASSES = {
    b"alpha": b"A-Za-z",
    b"digit": b"0-9",
    b"alnum": b"A-Za-z0-9",
    b"upper": b"A-Z",
    b"lower": b"a-z",
    b"space": rb"\s",
    b"blank": rb" \t",
    b"punct": rb"!-/:-@\[-`{-~",
    b"xdigit": b"0-9A-Fa-f",
}


def read(path: Path, reading: Reading) -> list[Test]:
    source = read_source(path, reading.limit)
    cases: list[dict[str, list[str]]] = []
    values: list[str] = []
    for number, line in enumerate(source.text.removesuffix("\n").split("\n"), 1):
        if match := re.fullmatch(_KEY, line, re.IGNORECASE):
            key = match[1].lower().replace(" ", "")
            if key == "programtorun":
                raise InputError("cfc runs only the program that it is given", source.line_span(number))
            if key == "case" or (not cases and key in ("input", "output")):
                cases.append(defaultdict(list))
            values = cases[-1][key] if cases else []
            values.append(match[2])
            values = values if key in ("input", "output") else []
        elif values:
            values[-1] += "\n" + line
        elif line.strip() and not line.lstrip().startswith("#"):
            raise InputError("this line is no key of a case, nor part of an input or output", source.line_span(number))
    try:
        return [_test(case, number, reading) for number, case in enumerate(cases, 1)]
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _test(case: dict[str, list[str]], number: int, reading: Reading) -> Test:
    name = "".join(case["case"]).strip() or f"t{number}"
    outputs = [as_saved(text).strip() for text in case["output"]]
    status = next((int(text) & 0xFF for text in case["expectedexitcode"]), None)
    if reading.needs_outputs and not outputs and status is None:
        raise ValueError(f"case '{name}' has no output")
    options = list(map(_segments, outputs))
    either = b"(?:%s)" % b"|".join(b"".join(segment.pattern for segment in option) for option in options)
    return Test(
        name,
        tuple(map(as_saved, shlex.split(" ".join(case["programarguments"])))),
        as_saved("".join(text + "\n" for text in case["input"])),
        b"\nor\n".join(outputs) if outputs else None,
        status,
        segments=options[0] if len(options) == 1 else [Segment(either, outputs[0])] if outputs else None,
    )


def _segments(expected: bytes) -> list[Segment]:
    if regex := re.fullmatch(rb"(?s)/(.*)/\s*([im ]*)", expected):
        body = re.sub(rb"\[:(\w+):\]", lambda match: _CLASSES.get(match[1], match[0]), regex[1])
        flags = b"i" * (b"i" in regex[2]) + (b"m" if b"m" in regex[2] else b"s")
        return [searched(b"(?%s)%s" % (flags, body), end=b"$")]
    is_end, text = expected.startswith(b"*"), expected.removeprefix(b"*").strip()
    if quoted := re.fullmatch(rb'(?s)"(.*)"', text):
        last = [] if quoted[1].endswith(b"\n") else [Segment(rb"\n?")]
        return [ANYTHING] * is_end + Comparison().segments(quoted[1]) + last
    numbers = text.split()
    if numbers and all(re.fullmatch(NUMBER, word) for word in numbers):
        gap, segments = next(Comparison().numbers([])), []
        for word in numbers:
            slack = 0 if re.fullmatch(rb"[-+]?[0-9]+", word) else 0.0001
            near = Comparison(absolute=0 if float(word) else slack, relative=slack)
            segments += [near.number(word), gap._replace(text=b" ")]
        return [Segment(rb"(?:(?s:.*)[^-+.0-9])?")] * is_end + [gap, *segments]
    segments = [Segment(rb"(?:(?s:.*)[^%s])?" % _IN_A_WORD)]
    for word in re.findall(rb"[%s]+" % _IN_A_WORD, expected):
        segments += [Segment(b"(?i:%s)" % word, word), Segment(rb"[^%s]+" % _IN_A_WORD, b" ")]
    return [*(segments[:-1] or segments), Segment(rb"[^%s]*" % _IN_A_WORD)]
