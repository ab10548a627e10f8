"""`cfc decode`."""

import sys
from argparse import Namespace
from pathlib import Path

from cfc.api import decode_output
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.files import read_lines
from cfc.instance.decoding import find_instance, led_by_the_model
from cfc.runners.cli import terminal
from cfc.runners.cli.answers import answer, out_of_time
from cfc.runners.revealing import revealed
from cfc.runners.settings import Settings


def run(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    path = None if arguments.model == "-" else Path(arguments.model)
    if path is None and sys.stdin.isatty():
        raise InputError("give the file with the solver's output, or pipe it in")
    with terminal.supervised(deadline, lambda: "decoding", lambda: out_of_time(arguments)):
        output = b"".join(read_lines(path)) if path else sys.stdin.buffer.read()
        report = decode_output(output, arguments.instance or find_instance(path))
    shown = report if arguments.format == "json" else led_by_the_model(report)
    return answer(revealed(shown, settings.reveal), arguments)
