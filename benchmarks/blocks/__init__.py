"""The solver `blocks` against the best known plans, against proofs, and against two general engines."""
