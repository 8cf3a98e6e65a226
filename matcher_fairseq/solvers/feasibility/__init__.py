"""Proofs of "no solution", and the repair of an assignment under rules.

    proofs         the "no solution" error and its facts, and the proofs that need only counting
    shortfall      the proof that an assignment which no transfer path extends is the fullest
    rule_proofs    proofs that one rule fails by itself
    seating_plan   a start that meets several tight lower bounds
    repair         reassigns stuck papers with CP-SAT, or proves that rules fail together
    exact          the CP-SAT model

Nothing is imported here, because the last three need libraries that are slow to import.
"""
