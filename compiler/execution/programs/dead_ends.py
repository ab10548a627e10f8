"""How a run with open choices, on sets of values or on one path, ends before its time."""


class Impossible(Exception):
    """No run that comes this way can pass."""


class Unknowable(Exception):
    """Track of the run has been lost, so nothing follows."""
