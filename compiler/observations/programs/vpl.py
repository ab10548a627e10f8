"""Moodle VPL's `vpl_evaluate.cases`, as its default evaluator reads it, or its newer one if the file is for that."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cfc.errors import InputError
from cfc.files import read_source
from cfc.source import Source, Span, as_saved, as_typed

from .comparisons.vpl import any_of, check_for
from .reading import Reading
from .tests import Merged, Test

_KEYS = {"case", "input", "output", "inputend", "outputend", "gradereduction", "failmessage", "variation"}
_KEYS |= {"programtorun", "programarguments", "expectedexitcode"}
_NEWER_KEY = r"timelimit|multilineend|programargs|casetitleformat|(?:pass|fail|timeout|error)mark|"
_NEWER_KEY += r"(?:pass|timeout|failoutput|failexitcode|finalreport)message"
# The default evaluator takes any other key for a part of the value.
_ENDED_BY = {"input": {"output", "gradereduction", "case"}, "output": {"input", "output", "gradereduction", "case"}}
_ARGUMENT = re.compile(r"""'([^']*)'?|"([^"]*)"?|([^ ]+)""")
_Case = dict[str, list[str]]


class _Statement(NamedTuple):
    key: str
    value: str
    span: Span


def read(path: Path, reading: Reading) -> list[Test]:
    source = read_source(path, reading.limit)
    is_newer = any(re.fullmatch(_NEWER_KEY, _key(line)) for line in source.lines)
    is_newer |= any(_key(line) == "expectedexitcode" and "-" in line.partition("=")[2] for line in source.lines)
    defaults: _Case = defaultdict(list)
    cases: list[tuple[Span, _Case]] = []
    for key, value, span in _statements(source, is_newer):
        if key == "programtorun":
            raise InputError("cfc runs only the program that it is given", span)
        if key == "case" or (not cases and not is_newer and key in _ENDED_BY):
            inherited = defaults.items() if is_newer or not cases else ()
            cases.append((span, defaultdict(list, {name: values[:] for name, values in inherited})))
        case = cases[-1][1] if cases else defaults
        case[key] = [value] if is_newer and key == "input" else [*case[key], value]
    tests, uses = [], Counter[str]()
    for number, (span, case) in enumerate(cases, 1):
        name = as_typed("".join(case["case"]).strip()) or f"t{number}"
        uses[name] += 1
        name += f" ({uses[name]})" * (uses[name] > 1)
        if "".join(case["variation"]):
            reading.notes.append(f"case '{name}' is for one variation of the exercise, and is left out")
            continue
        try:
            tests.append(_test(name, case, reading))
        except ValueError as error:
            raise InputError(f"case '{name}': {error}", span) from None
    return tests


def _key(line: str) -> str:
    return re.sub("[^a-z]", "", line.partition("=")[0].lower()) if "=" in line else ""


def _statements(source: Source, is_newer: bool) -> Iterator[_Statement]:
    lines = source.text.removesuffix("\n").split("\n")
    marks, number = {"inputend": "", "outputend": "", "multilineend": ""}, 0

    def is_a_key(key: str) -> bool:
        return key in _KEYS or bool(re.fullmatch(_NEWER_KEY, key))

    def goes_on(key: str, line: str) -> bool:
        return not is_a_key(_key(line)) if is_newer else _key(line) not in _ENDED_BY[key]

    while number < len(lines):
        line, span = lines[number], source.line_span(number := number + 1)
        key, value = _key(line), line.partition("=")[2]
        if "=" not in line or (line.lstrip().startswith("#") and (is_newer or not is_a_key(key))):
            continue
        if not is_a_key(key):
            raise InputError("VPL has no such key, and this line is no part of an input or output", span)
        if key in marks:
            marks[key] = value.strip()
        elif mark := marks.get(f"{key}end"):
            while mark not in value and number < len(lines):
                value, number = f"{value}\n{lines[number]}", number + 1
            value = value.partition(mark)[0]
        elif key in _ENDED_BY or (is_newer and key.endswith("message")):
            mark, marks["multilineend"] = marks["multilineend"], ""
            while number < len(lines) and (lines[number] != mark if mark else goes_on(key, lines[number])):
                value, number = f"{value}\n{lines[number]}", number + 1
            value, number = value + "\n" * (key == "input"), number + bool(mark)
        yield _Statement(key.replace("programargs", "programarguments"), value, span)


def _test(name: str, case: _Case, reading: Reading) -> Test:
    outputs, stdin = list(map(as_saved, case["output"])), as_saved("".join(case["input"]))
    code = next((int(text) for text in case["expectedexitcode"][-1:]), None)
    if reading.needs_outputs and not outputs and code is None:
        raise ValueError("it has no output")
    checks = list(map(check_for, outputs))
    suffices = bool(checks) and code is not None and code >= 0
    marks_input = b"\n" in stdin[:-1] and any(check.minds_the_start for check in checks)
    words = _ARGUMENT.findall("".join(case["programarguments"][-1:]).strip())
    return Test(
        name,
        tuple(as_saved("".join(word)) for word in words),
        stdin,
        b"\nor\n".join(output.strip() for output in outputs) if outputs else None,
        None if code is None or suffices else abs(code),
        segments=any_of(checks, code if suffices else None, marks_input=marks_input) if checks else None,
        merged=Merged.TERMINAL,
        marks_input=marks_input,
        prints_status=suffices,
    )
