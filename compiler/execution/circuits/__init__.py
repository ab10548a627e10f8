"""Bit-parallel simulation of circuits."""
