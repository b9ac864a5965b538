"""What every component is written against: a task, a budget, an incumbent, kernels."""
