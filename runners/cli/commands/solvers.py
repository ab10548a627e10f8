"""`cfc solvers`."""

from argparse import Namespace

from cfc.deadline import Deadline
from cfc.runners.cli import terminal
from cfc.runners.settings import Settings
from cfc.runners.solvers.catalogue import KNOWN, available


def run(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    for name, known in KNOWN.items():
        terminal.write(f"{name:12} {'available' if available(name) else 'missing: ' + known.how_to_get}\n")
    terminal.write("Any other solver works as a command: --solver 'my-solver --its-flag {}'\n")
    return 0
