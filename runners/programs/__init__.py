"""Checking, searching and ranking for programs."""
