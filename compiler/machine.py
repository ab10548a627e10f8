"""What the operating system allows this process, in bytes."""

import math
import sys

# That of Python's main thread there.
_STACK_ON_WINDOWS = 2_000_000


def stack() -> float:
    return _STACK_ON_WINDOWS if sys.platform == "win32" else _limit("RLIMIT_STACK")


def address_space() -> float:
    return math.inf if sys.platform == "win32" else _limit("RLIMIT_AS")


def _limit(name: str) -> float:
    import resource

    soft, _ = resource.getrlimit(getattr(resource, name))
    return math.inf if soft == resource.RLIM_INFINITY else soft
