"""Transfer paths: they are the pseudocode's, and find a solution whenever there is one."""

import re
from collections import Counter

import naive
import numpy as np
import pytest
from venues import awkward_venue, contested_venue, plain_venue

from matcher_fairseq import SolverException, solve
from matcher_fairseq.solvers.picking import transfer_paths


def error_of(problem, seed):
    """Return the "no solution" that solving must raise."""
    try:
        solve(problem)
    except SolverException as error:
        return error
    pytest.fail(f"seed {seed}: solved a problem that has no solution")


@pytest.mark.slow
def test_solves_exactly_the_problems_that_a_flow_solver_can():
    outcomes = Counter()
    for seed in range(6000):
        venue = awkward_venue(seed)
        if not venue.is_feasible():
            error = error_of(venue.problem(), seed)
            short = error.notice.facts["short"]
            assert short > 0, f"seed {seed}"
            assert re.search(rf"by {short}\b", str(error)), f"seed {seed}"
            outcomes["no solution"] += 1
            continue
        assignment = solve(venue.problem())
        violations = naive.violations(venue, assignment.reviewers)
        assert venue.is_valid(assignment.to_matrix()), f"seed {seed}"
        assert assignment.wef1_violations == len(violations), f"seed {seed}"
        how = "paths" if "transfer" in assignment.method else "picks"
        fairness = "WEF1" if assignment.wef1 else "envy"
        outcomes[f"{how}, {fairness}"] += 1

    for outcome in ("no solution", "picks, WEF1", "picks, envy", "paths, WEF1", "paths, envy"):
        assert outcomes[outcome] > 20, f"too few cases of {outcome!r}: {outcomes}"


@pytest.mark.parametrize("seed", range(25))
def test_many_transfer_paths_in_a_row_equal_the_pseudocode(seed):
    rng = np.random.default_rng(seed)
    scores = rng.random((36, 18)) * 0.5 + np.linspace(0.5, 0, 18)
    conflicts = rng.random(scores.shape) < 0.3
    # Ten papers pick last, and can take only the seven reviewers whom all others prefer too.
    scores[:10] /= 2
    conflicts[:10, 7:] = True
    venue = plain_venue(scores, demands=2, maximums=4, conflicts=conflicts)

    expected = naive.fair_sequence_unchecked(venue)
    if expected is None:
        assert not venue.is_feasible()
    else:
        assignment = solve(venue.problem())
        assert "transfer" in assignment.method
        assert assignment.reviewers == expected


def test_rough_paths_solve_exactly_the_problems_that_a_flow_solver_can(monkeypatch):
    monkeypatch.setattr(transfer_paths, "MOST_EXACT_PATHS", 0)
    monkeypatch.setattr(transfer_paths, "ROUGH_SEARCH", 2)
    defaults = [None, 0, 0.5]  # dense, and two kinds of sparse
    with_rough_paths = 0
    for seed in range(1500):
        make_venue = contested_venue if seed % 2 else awkward_venue
        venue = make_venue(seed // 2, papers=25, reviewers=12)
        problem = venue.problem(default=defaults[seed % len(defaults)])
        if not venue.is_feasible():
            error_of(problem, seed)
            continue
        assignment = solve(problem)
        assert venue.is_valid(assignment.to_matrix()), f"seed {seed}"
        if "roughly" in assignment.method:
            with_rough_paths += 1
    assert with_rough_paths > 50
