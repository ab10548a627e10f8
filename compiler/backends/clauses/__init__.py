"""The direct back end: relaxed IR and observations to clauses."""
