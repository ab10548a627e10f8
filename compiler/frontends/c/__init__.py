"""The C front end: source text to relaxed IR."""
