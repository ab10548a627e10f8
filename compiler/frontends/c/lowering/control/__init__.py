"""Statements, and how control passes between them."""
