"""SAT and MaxSAT solvers, embedded and external, and CBMC."""
