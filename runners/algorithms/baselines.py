"""The methods that the paper compares its own with, by their names for `--algorithm`."""

from collections.abc import Callable
from functools import partial

from .hitting_sets import hitting_sets
from .per_test import bugassist, sniper
from .search import Search

BASELINES: dict[str, Callable[[Search], None]] = {
    "hsd": partial(hitting_sets, minimise_cores=False),
    "hsd-cm": partial(hitting_sets, minimise_cores=True),
    "bugassist": bugassist,
    "sniper": sniper,
}
