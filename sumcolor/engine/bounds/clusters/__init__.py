"""Small sets of jobs, each solved exactly, with prices that make them agree on every job."""
