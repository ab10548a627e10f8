"""The netlist formats. Each is a module of this folder with `read(source, deadline)`."""

from importlib import import_module
from pathlib import Path

from cfc.deadline import Deadline
from cfc.source import Source

from .netlist import Netlist

FORMATS = {".bench": "bench"}


def read_netlist(source: Source, deadline: Deadline) -> Netlist:
    reader = import_module(f".{FORMATS[Path(source.name).suffix.lower()]}", __package__)
    netlist: Netlist = reader.read(source, deadline)
    return netlist
