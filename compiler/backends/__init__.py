"""Back ends: each turns relaxed IR and observations into a question for a solver."""
