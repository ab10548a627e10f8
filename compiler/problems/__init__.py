"""A system together with its observations: what is to be diagnosed."""
