"""Find, fetch and generate instances, and look up published results."""
