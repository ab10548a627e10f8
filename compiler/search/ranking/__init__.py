"""From what is known of each component to its chance of being the fault."""
