"""Search for sum coloring proper: unit demands, and each job pays for its own color."""
