"""Minimum sum coloring, with answers that can be checked."""
