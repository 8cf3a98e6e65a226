"""Proofs of "no solution", and the repair of an assignment under rules."""
