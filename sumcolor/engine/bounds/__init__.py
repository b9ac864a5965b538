"""Lower bounds on the optimum. Floating point guides them; integers decide them."""
