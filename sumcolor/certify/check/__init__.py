"""All that a sceptic must read: the checkers of colorings and of proofs."""
