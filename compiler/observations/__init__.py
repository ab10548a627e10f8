"""What the user expects of a system: tests of programs and vectors of circuits."""
