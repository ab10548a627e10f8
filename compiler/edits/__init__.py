"""Small edits of a C program: the slips that people make, undone."""
