"""Instances, colorings, results and errors. Imports no solver and no other part."""
