"""The only callers of CP-SAT, PySAT and the LP solvers."""
