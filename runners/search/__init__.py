"""Algorithms that find diagnoses."""
