"""Smaller problems with the same optimum, each with its way back."""
