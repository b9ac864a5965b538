"""Heuristics: first-fit, priority orders and local search."""
