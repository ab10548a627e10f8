"""The .bench front end: a netlist to relaxed IR."""
