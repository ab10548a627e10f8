"""cfc compiles a faulty program or circuit, with its tests, to MaxSAT. These names are its public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError, OutOfTime
from .options import Options
from .report import Diagnosis, Finding, Fix, Mismatch, Report, Suspect

if TYPE_CHECKING:
    from .api import compile_instance, decode

__all__ = [
    "Diagnosis",
    "Finding",
    "Fix",
    "InputError",
    "Mismatch",
    "Options",
    "OutOfTime",
    "Report",
    "Suspect",
    "compile_instance",
    "decode",
]


def __getattr__(name: str) -> object:
    """The functions are imported on first use, since `cfc diagnose` has no need of instances."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".api", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
