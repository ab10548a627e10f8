"""All the runs that a set of faulty components allows, made at once on sets of values."""
