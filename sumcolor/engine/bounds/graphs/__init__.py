"""Bounds for graphs: vertices with unit demands, each paying for its own color."""
