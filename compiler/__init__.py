"""cfc compiles a faulty program or circuit, with its tests, to MaxSAT. These names are its public API."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api import decode
    from .errors import InputError, OutOfTime
    from .options import Options
    from .report import Diagnosis, Finding, Fix, Mismatch, Report, Suspect
    from .runners.compiling import compile_instance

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
_MODULES = {
    "compile_instance": ".runners.compiling",
    "decode": ".api",
    **dict.fromkeys(("InputError", "OutOfTime"), ".errors"),
    "Options": ".options",
    **dict.fromkeys(("Diagnosis", "Finding", "Fix", "Mismatch", "Report", "Suspect"), ".report"),
}


def __getattr__(name: str) -> object:
    """Each is imported on first use, so that a command pays only for what it needs."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
