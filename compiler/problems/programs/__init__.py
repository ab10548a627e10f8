"""A C program with its tests, and all that concrete runs tell about it."""
