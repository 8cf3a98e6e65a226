"""Fewest changes, most seats and the load band, against an integer program and brute force."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import workloads
from scipy.optimize import Bounds, LinearConstraint, milp
from venues import awkward_venue, plain_venue

from matcher_fairseq import InputError, Problem, SolverException, audit, solve
from matcher_fairseq.problem.breaches import find_breaches, rule_breaches
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.problem.variants import with_bounds
from matcher_fairseq.solvers.table import OUR_SOLVERS


def best(venue, gains, sizes=None, loads=None):
    """The greatest gain of any valid assignment within these bounds, or None."""
    papers, reviewers = venue.scores.shape
    sizes = sizes or (venue.demands, venue.demands)
    loads = loads or (venue.effective_minimums, venue.maximums)
    limits = [
        LinearConstraint(np.kron(np.eye(papers), np.ones(reviewers)), *sizes),
        LinearConstraint(np.kron(np.ones(papers), np.eye(reviewers)), *loads),
    ]
    cells = Bounds(venue.forced.ravel() * 1, (venue.eligible | venue.forced).ravel() * 1)
    gains = -np.broadcast_to(gains, venue.scores.shape).ravel().astype(float)
    result = milp(gains, constraints=limits, bounds=cells, integrality=np.ones(len(gains)))
    return round(-result.fun) if result.success else None


def venues(count):
    for seed in range(count):
        venue = awkward_venue(seed, papers=9, reviewers=9)
        yield seed, venue, venue.problem(default=[None, 0][seed % 2]), list(OUR_SOLVERS)[seed % 7]


@pytest.mark.slow
def test_a_revision_removes_the_fewest_pairs():
    moved = 0
    for seed, venue, problem, solver in venues(250):
        earlier = np.random.default_rng(seed).random(venue.scores.shape) < 0.3
        if (most := best(venue, earlier)) is None:
            with pytest.raises(SolverException, match="partial=True"):
                solve(problem, solver, previous=earlier)
            continue
        result = solve(problem, solver, previous=earlier)
        matrix = result.to_matrix()
        assert venue.is_valid(matrix) and (matrix & earlier).sum() == most, seed
        listed = {(c.action, int(c.paper), int(c.reviewer)) for c in result.changes}
        changed = np.argwhere(matrix != earlier).tolist()
        assert listed == {("add" if matrix[p, r] else "remove", p, r) for p, r in changed}
        moved += any(change.reason.startswith("moved") for change in result.changes)
    assert moved > 3


@pytest.mark.slow
def test_a_partial_assignment_fills_the_most_seats_and_spreads_the_shortage():
    short = 0
    for seed, venue, _, solver in venues(200):
        venue = replace(venue, demands=venue.demands + seed % 3)
        most = best(venue, 1, (0, venue.demands))
        if most is None:
            with pytest.raises(SolverException):
                solve(venue.problem(), solver, partial=True)
            continue
        result = solve(venue.problem(), solver, partial=True)
        sizes = result.to_matrix().sum(axis=1)
        missing = venue.demands - sizes
        assert sizes.sum() == most
        assert replace(venue, demands=sizes).is_valid(result.to_matrix())
        assert result.unfilled == {p: count for p, count in enumerate(missing) if count}
        for level in range(missing.max()):  # no assignment has less shortfall beyond any level
            capped = np.maximum(venue.demands - level, venue.forced.sum(axis=1))
            loose = (0, venue.maximums)
            assert np.minimum(sizes, capped).sum() == best(venue, 1, (0, capped), loose), seed
        assert audit(venue.problem(), result, partial=True, optimum=False).valid
        assert audit(venue.problem(), result, optimum=False).valid == (not missing.any())
        short += missing.any()
    assert short > 30


@pytest.mark.slow
def test_even_loads_are_the_narrowest_band():
    for seed, venue, _, solver in venues(150):
        venue = replace(venue, maximums=venue.maximums + 3 * (seed % 2))
        if not venue.is_feasible():
            continue
        result = solve(venue.problem(), solver, even_loads=True)
        assert venue.is_valid(result.to_matrix())
        assert "Even loads" in str(result)
        least, highest = venue.effective_minimums, result.loads.max()
        most = np.minimum(venue.maximums, highest)
        assert best(venue, 0, loads=(least, np.minimum(most, highest - 1))) is None, seed
        for lowest in range(1, highest + 1):
            floors = np.maximum(least, np.minimum(lowest, venue.maximums))
            assert (result.loads >= floors).all() or best(venue, 0, loads=(floors, most)) is None


def ruled(seed):
    rng = np.random.default_rng(seed)
    venue = plain_venue(rng.random((3, 5)), 2, rng.integers(1, 4, 5), 0, rng.random((3, 5)) < 0.2)
    seniors = {"comparator": ">=", "bound": 1, "members": rng.permutation(5)[:2]}
    rules = [
        {"attribute_constraints": [seniors]},
        {"institutions": rng.integers(0, 2, 5).tolist()},
        {"authors": np.eye(3, 5, dtype=bool)},
    ]
    return venue.problem(**rules[seed % 3]), rng.random((3, 5)) < 0.4


def every_partial_assignment(problem):
    bundles = [b for size in range(3) for b in itertools.combinations(range(5), size)]
    own = [[b for b in bundles if set(b).isdisjoint(problem.conflicts.row(p))] for p in range(3)]
    for choice in itertools.product(*own):
        matrix = np.array([[r in bundle for r in range(5)] for bundle in choice])
        if (matrix.sum(axis=0) <= problem.max_papers).all():
            yield matrix


@pytest.mark.slow
def test_under_rules_seats_come_first_and_then_the_fewest_changes():
    for seed in range(24):
        problem, earlier = ruled(seed)

        def worth(matrix, earlier=earlier):
            return matrix.sum(), sorted(matrix.sum(axis=1)), (matrix & earlier).sum()

        ranked = sorted(every_partial_assignment(problem), key=worth, reverse=True)
        valid = (
            m
            for m in ranked
            if not rule_breaches(
                with_bounds(problem, demands=m.sum(axis=1)), Pairs.where_nonzero(m)
            )
        )
        result = solve(problem, previous=earlier, partial=True)
        assert worth(result.to_matrix()) == worth(next(valid)), seed


def test_a_large_venue_under_rules_is_mended_without_claiming_a_proof(monkeypatch):
    monkeypatch.setattr("matcher_fairseq.solvers.adjusting.under_rules.MOST_PAIRS", 0)
    unproved = 0
    for seed in range(40):
        problem, earlier = ruled(seed)
        result = solve(problem, previous=earlier, partial=True, even_loads=seed % 2)
        assert not find_breaches(result.problem, result.pair_set)
        assert len(result.pairs)
        is_unproved = any("not proved" in warning for warning in result.warnings)
        assert is_unproved == ("fewest found" in str(result))
        unproved += is_unproved
    assert unproved


def test_extra_changes_stay_within_their_number_and_remove_envy():
    scores, conflicts = workloads.dense(600, 320)
    first = solve(Problem(scores, 3, 6, conflicts=conflicts))
    maximums = np.where(np.arange(320) < 12, 0, 6)
    today = Problem(scores, 3, maximums, conflicts=conflicts)
    results = [solve(today, previous=first, extra_changes=count) for count in (0, 1, 40)]
    removed = [sum(change.action == "remove" for change in each.changes) for each in results]
    assert removed[0] == first.loads[maximums == 0].sum()
    assert "extra_changes=N" in results[0].warnings[0]
    assert removed[1] <= removed[0] + 1
    assert removed[2] <= removed[0] + 40
    assert results[0].wef1_violations > results[1].wef1_violations >= results[2].wef1_violations
    with pytest.raises(InputError, match="previous"):
        solve(today, extra_changes=1)
