"""Diagnosing many systems in one run."""
