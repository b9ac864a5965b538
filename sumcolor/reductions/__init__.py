"""The hardness reductions, each with its gadgets and both witness maps."""
