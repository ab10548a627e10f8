"""All the runs that a set of faulty components allows, made one by one, with choices left open until they matter."""
