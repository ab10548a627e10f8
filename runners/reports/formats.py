"""The report formats. Each is a module of this folder with `render`, and with `render_batch` if it suits a batch."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from cfc.report import Report

# Whether each format suits a batch.
FORMATS = {"text": True, "json": True, "html": True, "sarif": True, "gitlab": True, "csv": True, "sketch": False}


class Style(NamedTuple):
    """`everything` asks for all diagnoses, not only the first few."""

    colour: bool = False
    everything: bool = False


def render(report: Report, format: str, *, colour: bool = False, everything: bool = False) -> str:
    return str(import_module(f".{format}", __package__).render(report, Style(colour, everything)))


def render_batch(reports: Sequence[Report], format: str, pages: Mapping[str, Path]) -> str:
    """`pages` gives each system's own page, if it has one."""
    return str(import_module(f".{format}", __package__).render_batch(reports, pages))
