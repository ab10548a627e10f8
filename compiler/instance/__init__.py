"""The WCNF file, and the way back from a solver's model to components."""
