"""Static analysers, whose warnings are added as findings and never stop a diagnosis.

They get the program as cfc has preprocessed it, so an `#include` cannot make them read or quote another file.
"""

import re
from itertools import groupby

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.frontends.c.lexer import Token
from cfc.frontends.c.preprocessor.directives import Preprocessor
from cfc.includes import System
from cfc.kinds import kind_of
from cfc.options import Options
from cfc.report import Finding
from cfc.runners import tuning

from . import process

_COMMANDS = {
    "cppcheck": [
        "--enable=warning",
        "--quiet",
        "--template={file}:{line}:{column}: warning: {message} [{id}]",
        "--output-file=/dev/stdout",
        "unit.c",
    ],
    "clang-tidy": [
        "--quiet",
        "--config={}",
        "--checks=-*,clang-diagnostic-*,clang-analyzer-core.*,clang-analyzer-unix.*,bugprone-suspicious-semicolon",
        "unit.c",
        "--",
        "-std=gnu11",
        "-Wall",
        "-Wno-implicit-function-declaration",
        "-Wno-implicit-int",
        "-Wno-misleading-indentation",
        "-Wno-int-conversion",
    ],
}
_WARNING = re.compile(r"unit\.c:(\d+):\d+: warning: (.*) \[([^\]]+)\]$", re.MULTILINE)


def analyse(system: System, options: Options, deadline: Deadline) -> tuple[list[Finding], list[str]]:
    """The warnings, and notes on the analysers that could not give any."""
    if kind_of(system.name).name != "programs":
        return [], ["--analyse applies only to C programs"]
    findings, notes = [], []
    for name, arguments in _COMMANDS.items():
        program = process.find_program(name)
        if program is None:
            notes.append(f'{name} was not found; to get it: pip install "cfc-diagnose[analyse]"')
            continue
        for source in (each for each in system.sources if not each.is_hidden):
            preprocessor = Preprocessor(options, system.includes, deadline)
            marked = preprocessor.run(source)
            tokens = [token for token in marked if token.kind != "header"]
            try:
                findings += _warnings(
                    name,
                    [program, *arguments],
                    tokens,
                    deadline.within(min(tuning.SECONDS_PER_ANALYSER, deadline.remaining / 4)),
                )
            except InputError as error:
                notes.append(error.message)
    return list(dict.fromkeys(findings)), notes


def _warnings(name: str, command: list[str], tokens: list[Token], deadline: Deadline) -> list[Finding]:
    lines = [list(line) for _, line in groupby(tokens, lambda token: (token.span.source, token.span.line))]
    with process.scratch_folder() as folder:
        (folder / "unit.c").write_text(
            "".join(" ".join(token.text for token in line) + "\n" for line in lines), "utf-8"
        )
        finished = process.run(command, deadline, most_output=1 << 24, cwd=folder)
    if finished.was_stopped or finished.status < 0:
        raise InputError(f"{name} {'ran out of time' if finished.was_stopped else finished.summary}")
    found = []
    for number, message, check in _WARNING.findall(finished.output.decode(errors="replace")):
        span = lines[min(max(int(number), 1), len(lines)) - 1][0].span
        if not span.source.builtin:
            found.append(Finding(name, f"{message} [{check}]", None, span.source.name, span.line))
    return found
