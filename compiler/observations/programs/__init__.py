"""Tests: one reader for each format, and the comparison of output."""
