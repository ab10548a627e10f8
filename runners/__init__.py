"""Everything that runs a solver or a process. These names are its public API."""

from .diagnosis import diagnose
from .settings import Settings

__all__ = ["Settings", "diagnose"]
