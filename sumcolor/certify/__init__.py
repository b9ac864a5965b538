"""Checking colorings, proofs and approximation ratios."""
