"""The fast path for instances of a few jobs."""
