"""Exact methods: the general solvers here, the special cases in the subfolders."""
