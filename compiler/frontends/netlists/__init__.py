"""The netlist front end: one reader for each format, and one translation to relaxed IR."""
