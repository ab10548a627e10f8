"""The engine for short runs: the IR as Python, which costs nothing to start."""
