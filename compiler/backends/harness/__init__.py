"""The harness back end: relaxed IR and observations to self-contained C for CBMC."""
