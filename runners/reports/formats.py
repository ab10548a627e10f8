"""The report formats. Each is a module of this folder with `render`, and with `render_batch` if it suits a batch."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from cfc.report import Report

# Whether each format suits a batch.
FORMATS = dict.fromkeys(("text", "json", "html", "sarif", "gitlab", "csv"), True)
FORMATS |= dict.fromkeys(("gradescope", "patch", "sketch"), False)


class Style(NamedTuple):
    """`everything` asks for all diagnoses, not only the first few."""

    colour: bool = False
    everything: bool = False


class Member(NamedTuple):
    report: Report
    student: str = ""
    page: Path | None = None


class Class(NamedTuple):
    """`left_out` says why each file that is in no row is not."""

    members: Sequence[Member]
    left_out: Mapping[str, str] = {}

    @property
    def reports(self) -> list[Report]:
        return [member.report for member in self.members]


def render(report: Report, format: str, *, colour: bool = False, everything: bool = False) -> str:
    return str(import_module(f".{format}", __package__).render(report, Style(colour, everything)))


def render_batch(whole: Class, format: str) -> str:
    return str(import_module(f".{format}", __package__).render_batch(whole))
