"""A circuit with its vectors."""
