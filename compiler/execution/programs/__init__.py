"""Concrete runs of programs."""
