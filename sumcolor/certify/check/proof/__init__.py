"""The proof checker. It imports only the model, and computes in unbounded integers."""
