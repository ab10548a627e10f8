"""The ways to tell whether a test can pass with some components faulty. None needs a solver."""
