"""Everything that runs a solver or a process. These names are its public API."""

from typing import TYPE_CHECKING

from .settings import Settings

if TYPE_CHECKING:
    from .diagnosis import diagnose

__all__ = ["Settings", "diagnose"]


def __getattr__(name: str) -> object:
    """The compiler is imported on first use, so that the command line can quieten the garbage collector before."""
    if name != "diagnose":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .diagnosis import diagnose

    return diagnose


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
