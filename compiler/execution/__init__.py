"""Running the IR on concrete inputs, to find out which observations fail."""
