"""Gates, words and floats as clauses. Nothing here knows of runs or tests."""
