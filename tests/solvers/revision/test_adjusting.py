"""Fewest changes, most seats and the load band, against an integer program and brute force."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
import workloads
from scipy.optimize import Bounds, LinearConstraint, milp
from venues import awkward_venue, plain_venue

from matcher_fairseq import InputError, Problem, SolverException, audit, solve
from matcher_fairseq.assignment.changes import MOVED
from matcher_fairseq.messages.notices import Remedy
from matcher_fairseq.problem.breaches import find_breaches, rule_breaches
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.problem.variants import with_bounds
from matcher_fairseq.solvers.kinds import AboutRun, NoSolution, Refused
from matcher_fairseq.solvers.revision import under_rules

SOLVERS = ("FairSequence", "FairSequencePlus", "FairRandomized", "GRRR", "RRR", "WRP", "TPMS")


def small_venue(seed):
    return awkward_venue(seed, papers=9, reviewers=9)


def solver_for(seed):
    """Let the solvers take turns: a wish is granted before any of them runs."""
    return SOLVERS[seed % len(SOLVERS)]


def greatest_gain(venue, gains, *, sizes=None, loads=None):
    """Return the most that a valid assignment gains from its pairs, or None if there is none.

    `sizes` and `loads` are (least, most), in place of the venue's demands and its load bounds.
    Every vertex of this linear program is whole, so it gives the integer program's answer, sooner.
    """
    papers, reviewers = venue.scores.shape
    sizes = sizes or (venue.demands, venue.demands)
    loads = loads or (venue.effective_minimums, venue.maximums)
    cells_by_paper = np.kron(np.eye(papers), np.ones(reviewers))
    cells_by_reviewer = np.kron(np.ones(papers), np.eye(reviewers))
    is_allowed = venue.eligible | venue.forced
    costs = -np.broadcast_to(gains, venue.scores.shape).ravel().astype(float)
    result = milp(
        costs,
        constraints=[
            LinearConstraint(cells_by_paper, *sizes),
            LinearConstraint(cells_by_reviewer, *loads),
        ],
        bounds=Bounds(venue.forced.ravel().astype(int), is_allowed.ravel().astype(int)),
    )
    if not result.success:
        return None
    assert np.abs(result.x - result.x.round()).max() < 1e-9
    return round(-result.fun)


def loads_are_possible(venue, least, most):
    return greatest_gain(venue, 0, loads=(least, most)) is not None


def differences(earlier, now):
    """Return the (action, paper, reviewer) of each pair that only one of two matrices has."""
    found = set()
    for paper, reviewer in np.argwhere(earlier != now).tolist():
        action = "add" if now[paper, reviewer] else "remove"
        found.add((action, paper, reviewer))
    return found


def count_removals(result):
    return sum(change.action == "remove" for change in result.changes)


def check_advice_to_leave_seats_open(venue, error, case):
    """Check that "no solution" advises a partial assignment if there is one, and only then."""
    has_partial = greatest_gain(venue, 1, sizes=(0, venue.demands)) is not None
    assert ("partial=True" in str(error)) == has_partial, case
    if error.kind in (NoSolution.MINIMUMS_TOO_HIGH, NoSolution.TOO_MANY_FORCED):
        assert not has_partial, case


@pytest.mark.slow
def test_a_revision_removes_the_fewest_pairs():
    venues_with_moves = 0
    for seed in range(250):
        case = f"seed {seed}"
        venue = small_venue(seed)
        problem = venue.problem(default=0 if seed % 2 else None)  # sparse or dense
        earlier = np.random.default_rng(seed).random(venue.scores.shape) < 0.3
        most_kept = greatest_gain(venue, earlier)
        if most_kept is None:
            with pytest.raises(SolverException) as caught:
                solve(problem, solver_for(seed), previous=earlier)
            check_advice_to_leave_seats_open(venue, caught.value, case)
            continue

        result = solve(problem, solver_for(seed), previous=earlier)
        matrix = result.to_matrix()
        assert venue.is_valid(matrix), case
        assert (matrix & earlier).sum() == most_kept, case
        listed = {(c.action, int(c.paper), int(c.reviewer)) for c in result.changes}
        assert listed == differences(earlier, matrix), case
        if MOVED in [change.reason for change in result.changes]:
            venues_with_moves += 1
    assert venues_with_moves > 3


def test_a_removal_for_a_wish_is_not_blamed_on_a_demand_or_a_maximum():
    def reasons(problem, previous, **wish):
        changes = solve(problem, previous=previous, **wish).changes
        return {change.reason for change in changes if change.action == "remove"}

    short = Problem(np.ones((2, 2)), demands=2, max_papers=1)
    assert reasons(short, [[0, 1], []], partial=True) == {"to spread the shortage"}
    roomy = Problem(np.ones((2, 2)), demands=1, max_papers=2)
    assert reasons(roomy, [[0], [0]], even_loads=True) == {"to even the loads"}


def check_shortage_is_spread(venue, sizes, case):
    """Check that no assignment has less shortfall beyond any level."""
    largest_shortfall = (venue.demands - sizes).max()
    for level in range(largest_shortfall):
        lowered = np.maximum(venue.demands - level, venue.forced.sum(axis=1))
        most_seats = greatest_gain(venue, 1, sizes=(0, lowered), loads=(0, venue.maximums))
        assert np.minimum(sizes, lowered).sum() == most_seats, f"{case}, level {level}"


@pytest.mark.slow
def test_a_partial_assignment_fills_the_most_seats_and_spreads_the_shortage():
    short_venues = 0
    for seed in range(200):
        case = f"seed {seed}"
        venue = small_venue(seed)
        venue = replace(venue, demands=venue.demands + seed % 3)
        problem = venue.problem()
        most_seats = greatest_gain(venue, 1, sizes=(0, venue.demands))
        if most_seats is None:
            with pytest.raises(SolverException):
                solve(problem, solver_for(seed), partial=True)
            continue

        result = solve(problem, solver_for(seed), partial=True)
        matrix = result.to_matrix()
        sizes = matrix.sum(axis=1)
        unfilled = {paper: count for paper, count in enumerate(venue.demands - sizes) if count}
        assert sizes.sum() == most_seats, case
        assert replace(venue, demands=sizes).is_valid(matrix), case
        assert result.unfilled == unfilled, case
        check_shortage_is_spread(venue, sizes, case)
        assert audit(problem, result, partial=True, optimum=False).valid, case
        assert audit(problem, result, optimum=False).valid == (not unfilled), case
        if unfilled:
            short_venues += 1
    assert short_venues > 30


@pytest.mark.slow
def test_even_loads_are_the_narrowest_band():
    for seed in range(150):
        case = f"seed {seed}"
        venue = small_venue(seed)
        if seed % 2:
            venue = replace(venue, maximums=venue.maximums + 3)
        if not venue.is_feasible():
            continue
        result = solve(venue.problem(), solver_for(seed), even_loads=True)
        assert venue.is_valid(result.to_matrix()), case
        assert "Even loads" in str(result), case

        minimums = venue.effective_minimums
        highest = result.loads.max()
        below_highest = np.minimum(venue.maximums, highest - 1)
        assert not loads_are_possible(venue, minimums, below_highest), case

        up_to_highest = np.minimum(venue.maximums, highest)
        for lowest in range(1, highest + 1):
            floors = np.maximum(minimums, np.minimum(lowest, venue.maximums))
            if (result.loads < floors).any():
                is_possible = loads_are_possible(venue, floors, up_to_highest)
                assert not is_possible, f"{case}, lowest load {lowest}"


def tiny_revision_under_a_rule(seed):
    """Return a problem with one of the three kinds of rule, and a matrix of earlier pairs."""
    rng = np.random.default_rng(seed)
    papers, reviewers = shape = (3, 5)
    venue = plain_venue(
        rng.random(shape),
        demands=2,
        maximums=rng.integers(1, 4, reviewers),
        conflicts=rng.random(shape) < 0.2,
    )
    seniors = {"comparator": ">=", "bound": 1, "members": rng.permutation(reviewers)[:2]}
    rules = [
        {"attribute_constraints": [seniors]},
        {"institutions": rng.integers(0, 2, reviewers).tolist()},
        {"authors": np.eye(papers, reviewers, dtype=bool)},
    ]
    earlier = rng.random(shape) < 0.4
    return venue.problem(**rules[seed % len(rules)]), earlier


def possible_rows(problem, paper):
    """Return a matrix row for each set of reviewers that the paper's demand and conflicts allow."""
    reviewers = np.arange(problem.shape[1])
    without_conflict = np.setdiff1d(reviewers, problem.conflicts.row(paper))
    rows = []
    for size in range(problem.demands[paper] + 1):
        for bundle in itertools.combinations(without_conflict, size):
            rows.append(np.isin(reviewers, bundle))
    return rows


def every_partial_assignment(problem):
    """Yield each matrix within the conflicts, demands and maximums, whatever the rules say."""
    choices = [possible_rows(problem, paper) for paper in range(problem.shape[0])]
    for rows in itertools.product(*choices):
        matrix = np.array(rows)
        if (matrix.sum(axis=0) <= problem.max_papers).all():
            yield matrix


class Merit(NamedTuple):
    """How well an assignment grants the wishes, the most important first."""

    seats: int
    sizes_from_smallest: list
    earlier_pairs_kept: int


def merit_of(matrix, earlier):
    sizes = matrix.sum(axis=1).tolist()
    return Merit(sum(sizes), sorted(sizes), int((matrix & earlier).sum()))


def best_merit_by_brute_force(problem, earlier):
    matrices = list(every_partial_assignment(problem))
    matrices.sort(key=lambda matrix: merit_of(matrix, earlier), reverse=True)
    for matrix in matrices:
        as_served = with_bounds(problem, demands=matrix.sum(axis=1))
        if not rule_breaches(as_served, Pairs.where_nonzero(matrix)):
            return merit_of(matrix, earlier)
    raise AssertionError("Even the empty assignment breaks a rule.")


@pytest.mark.slow
def test_under_rules_seats_come_first_and_then_the_fewest_changes():
    for seed in range(24):
        problem, earlier = tiny_revision_under_a_rule(seed)
        result = solve(problem, previous=earlier, partial=True)
        best = best_merit_by_brute_force(problem, earlier)
        assert merit_of(result.to_matrix(), earlier) == best, f"seed {seed}"


def test_a_large_venue_under_rules_is_mended_without_claiming_a_proof(monkeypatch):
    monkeypatch.setattr(under_rules, "MOST_PAIRS_SOLVED_EXACTLY", 0)
    unproved_venues = 0
    for seed in range(40):
        case = f"seed {seed}"
        problem, earlier = tiny_revision_under_a_rule(seed)
        result = solve(problem, previous=earlier, partial=True, even_loads=seed % 2 == 1)
        assert find_breaches(result.problem, result.pair_set) == [], case
        assert len(result.pairs) > 0, case
        is_unproved = AboutRun.UNPROVED in [notice.kind for notice in result.notices]
        # The summary must claim no more than was proved.
        assert ("fewest found" in str(result)) == is_unproved, case
        if is_unproved:
            unproved_venues += 1
    assert unproved_venues > 0


def test_extra_changes_stay_within_their_number_and_remove_envy():
    scores, conflicts = workloads.dense(600, 320)
    first = solve(Problem(scores, demands=3, max_papers=6, conflicts=conflicts))
    has_dropped_out = np.arange(320) < 12
    maximums = np.where(has_dropped_out, 0, 6)
    today = Problem(scores, demands=3, max_papers=maximums, conflicts=conflicts)
    fewest = first.loads[has_dropped_out].sum()

    with_none = solve(today, previous=first, extra_changes=0)
    assert count_removals(with_none) == fewest
    assert with_none.notices[0].remedy is Remedy.ALLOW_EXTRA_CHANGES
    assert "extra_changes=N" in with_none.warnings[0]

    with_one = solve(today, previous=first, extra_changes=1)
    assert count_removals(with_one) <= fewest + 1
    assert with_one.wef1_violations < with_none.wef1_violations

    with_many = solve(today, previous=first, extra_changes=40)
    assert count_removals(with_many) <= fewest + 40
    assert with_many.wef1_violations <= with_one.wef1_violations


def test_extra_changes_need_a_previous_assignment():
    with pytest.raises(InputError, match="previous") as caught:
        solve(Problem([[1]], demands=1, max_papers=1), extra_changes=1)
    assert caught.value.kind is Refused.EXTRA_CHANGES_ALONE
