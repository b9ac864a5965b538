"""Changes to an instance: random ones for the hunt, and simplifying ones for shrinking."""
