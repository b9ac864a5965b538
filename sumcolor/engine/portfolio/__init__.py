"""`auto`: presolve, then a special case, or else search, bounds and CP-SAT side by side."""
