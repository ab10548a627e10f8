"""Edits at the gaps between statements: code that is missing or out of place."""
