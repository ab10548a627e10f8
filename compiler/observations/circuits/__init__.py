"""Vectors: one reader for each format."""
