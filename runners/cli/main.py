"""The entry point: every way in which a command can end gives a message and an exit status."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from itertools import pairwise

from cfc.deadline import Deadline
from cfc.errors import InputError, OutOfTime
from cfc.report import Report
from cfc.runners.settings import Settings

from . import answers, terminal
from .arguments import build_parser, collect


def main(words: Sequence[str], started_ago: float = 0.0) -> int:
    """`started_ago` is how much of the time limit was spent before this call."""
    try:
        arguments = build_parser().parse_args(words)
        settings = Settings(**collect(arguments, Settings))
        deadline = Deadline(None if settings.timeout is None else settings.timeout - started_ago)
        try:
            status: int = import_module(f"{__package__}.commands.{arguments.command}").run(
                arguments, settings, deadline
            )
        except OutOfTime:
            return answers.out_of_time(arguments)
        return status
    except InputError as error:
        return _refuse(str(error), words)
    except BrokenPipeError:
        return _refuse("cannot write the output: the pipe is closed", ())
    except OSError as error:
        return _refuse(str(InputError(f"{error.filename or 'a file'}: {error.strerror}")), words)
    except MemoryError:
        return _refuse("out of memory; lower --max-clauses or --unwind, or allow more memory", words)
    except RecursionError:
        return _refuse("the program's run is nested too deeply to encode; bound it with --unwind", words)


def _refuse(message: str, words: Sequence[str]) -> int:
    terminal.tell(f"cfc: error: {message}")
    if ("--format", "json") in pairwise(words) or "--format=json" in words:
        with suppress(InputError):
            answers.answer(Report("error", error=message), Namespace(format="json"))
    return 2


def run() -> None:
    terminal.prepare_process()
    try:
        terminal.leave(main(sys.argv[1:], started_ago=sum(os.times()[:2])))
    except KeyboardInterrupt:
        terminal.note("interrupted")
        terminal.leave(130)
