"""Statements that are guessed at a gap by the thousand, and run from one translation."""
