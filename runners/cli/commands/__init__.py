"""One module for each command, imported only when it is run. Its `run` gives the exit status."""
