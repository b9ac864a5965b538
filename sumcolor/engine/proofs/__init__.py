"""Finding proofs that the checker in `certify/check/proof/` accepts."""
