"""`cfc inject`."""

from argparse import Namespace

from cfc.deadline import Deadline
from cfc.files import write_text
from cfc.runners.circuits.injection import inject_faults
from cfc.runners.cli import terminal
from cfc.runners.cli.answers import deliver, refuse_overwriting
from cfc.runners.settings import Settings


def run(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    for output in (arguments.output, arguments.faulty):
        refuse_overwriting(output, arguments.netlist)
    injection = inject_faults(arguments.netlist, arguments.faults, arguments.vectors, arguments.seed, deadline)
    deliver(injection.table, arguments.output)
    if arguments.faulty:
        write_text(arguments.faulty, injection.netlist)
    terminal.note("stuck: " + ", ".join(f"{gate} at {value}" for gate, value in injection.faults.items()))
    return 0
