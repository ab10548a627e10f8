"""Expected output as an automaton, so that judging a run and encoding one share a definition."""
