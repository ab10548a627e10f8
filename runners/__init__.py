"""Everything that runs a solver or a process. These names are its public API."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .diagnosis import diagnose
    from .settings import Settings

__all__ = ["Settings", "diagnose"]
_MODULES = {"Settings": ".settings", "diagnose": ".diagnosis"}


def __getattr__(name: str) -> object:
    """Each is imported on first use, so that the command line can pause the garbage collector before."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
