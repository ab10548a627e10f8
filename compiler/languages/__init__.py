"""What the search needs to know of a programming language, and each language that provides it."""
