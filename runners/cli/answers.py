"""How commands hand over what they made."""

from argparse import Namespace
from pathlib import Path

from cfc.errors import InputError
from cfc.files import write_text
from cfc.report import Report
from cfc.runners.reports.formats import render

from . import terminal

_EXIT_STATUSES = {"diagnosed": 0, "passing": 0, "unexplained": 1, "timeout": 1, "error": 2}


def answer(report: Report, arguments: Namespace) -> int:
    for note in report.notes:
        terminal.note(note)
    everything = "limit" in arguments or "all" in arguments
    terminal.write(render(report, arguments.format, colour=terminal.wants_colour(), everything=everything))
    return _EXIT_STATUSES[report.status]


def out_of_time(arguments: Namespace) -> int:
    if "format" in arguments:
        return answer(Report("timeout"), arguments)
    terminal.note("the time ran out; nothing was written")
    return 1


def deliver(text: str, output: Path | None) -> None:
    if output:
        write_text(output, text)
    else:
        terminal.write(text)


def refuse_overwriting(output: Path | None, *inputs: Path | None) -> None:
    if output and output.exists() and any(path and path.exists() and output.samefile(path) for path in inputs):
        raise InputError(f"{output} is an input of this command, and would be overwritten")
