"""Finding proofs that the checker in `certify/proof/` accepts."""
