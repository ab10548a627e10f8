"""What searches share, and the paper's methods, which suit any kind of system."""
