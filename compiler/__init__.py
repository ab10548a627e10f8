"""cfc compiles a faulty program or circuit, with its tests, to MaxSAT. These names are its public API."""

from .api import compile_instance, decode
from .errors import InputError, OutOfTime
from .options import Options
from .report import Diagnosis, Finding, Fix, Mismatch, Report, Suspect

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
