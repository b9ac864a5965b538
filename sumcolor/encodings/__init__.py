"""A problem as a CP-SAT model, a CNF or an LP, and the way back to a coloring."""
