"""OpenFairIR, against linear programs over every pair and against the matcher's FairIR."""

import itertools
import re
import sys

import numpy as np
import programs
import pytest
import workloads
from venues import DEMO, awkward_venue, contested_venue, plain_venue, real_venue

from matcher_fairseq import SolverException, solve
from matcher_fairseq.solvers.baselines import fair_ir
from matcher_fairseq.solvers.baselines.matcher_solvers import run_in_matcher
from matcher_fairseq.solvers.options import Options
from matcher_fairseq.solvers.table import SOLVERS

# Dense scores, and sparse ones with each of two defaults.
DEFAULT_SCORES = (None, 0, 0.5)


def threshold_of(assignment):
    return float(re.search(r"threshold of ([^;]+)", assignment.method)[1])


def check_against_programs(venue, assignment, case):
    """Check that the threshold is the highest, and what the rounding cost.

    It may cost the total next to nothing, and a paper at most one review.
    """
    threshold = threshold_of(assignment)
    margin = 1e-4 * max(abs(threshold), 0.1)
    assert venue.is_valid(assignment.to_matrix()), case
    assert programs.best_total_at(venue, threshold + margin) is None, case
    fractional_total = programs.best_total_at(venue, threshold - margin)
    assert assignment.welfare >= fractional_total - 1e-2 * np.abs(venue.scores).max(), case
    assert assignment.min_score >= threshold - margin - 2 * np.ptp(venue.scores), case


@pytest.mark.parametrize("make_venue", [awkward_venue, contested_venue])
def test_the_threshold_is_the_highest_and_the_result_is_valid(make_venue):
    solved = 0
    for seed in range(80):
        venue = make_venue(seed, papers=12, reviewers=25)
        problem = venue.problem(default=DEFAULT_SCORES[seed % 3])
        has_open_seat = (venue.demands > venue.forced.sum(axis=1)).any()
        if not venue.is_feasible():
            with pytest.raises(SolverException):
                solve(problem, "OpenFairIR")
        elif venue.scores.any() and has_open_seat:
            check_against_programs(venue, solve(problem, "OpenFairIR"), f"seed {seed}")
            solved += 1
    assert solved > 30


@pytest.mark.parametrize("minimum", [0, 3])
def test_where_the_first_pairs_tried_are_not_enough(minimum):
    rng = np.random.default_rng(0)
    ranked_alike = np.outer(rng.random(60) + 0.5, rng.random(50))
    scores = ranked_alike + 0.02 * rng.random((60, 50))
    venue = plain_venue(scores, demands=3, maximums=4, minimums=minimum)
    check_against_programs(venue, solve(venue.problem(), "OpenFairIR"), f"minimum {minimum}")


def test_with_every_seat_forced_there_is_nothing_to_solve():
    venue = plain_venue([[1, 2]], demands=1, maximums=1)
    venue.forced[0, 0] = True
    assert solve(venue.problem(), "OpenFairIR").pairs.tolist() == [[0, 0]]


def test_midl_has_fairflows_lowest_score_as_its_threshold():
    found = solve(real_venue("midl").problem(), "OpenFairIR")
    assert threshold_of(found) == pytest.approx(0.9448, abs=1e-4)


def most_kept_then_best_total(venue, earlier):
    """Try every assignment. Return the most `earlier` pairs kept, and the best total with those."""
    papers, reviewers = venue.scores.shape
    bundles = itertools.combinations(range(reviewers), venue.demands[0])
    rows = [np.isin(range(reviewers), bundle) for bundle in bundles]
    outcomes = []
    for choice in itertools.product(rows, repeat=papers):
        matrix = np.array(choice)
        if venue.is_valid(matrix):
            outcomes.append(((matrix & earlier).sum(), venue.scores[matrix].sum()))
    return max(outcomes)


@pytest.fixture
def careless_roundings(monkeypatch):
    """Make the rounding drop the loads' bounds early. Return a list that collects its results."""
    usually_rounded = fair_ir.rounded
    usually_relaxed = fair_ir.relaxed
    matrices = []

    def relaxed_early(program, fractional):
        has_bounds = fractional.per_column() > 2
        return usually_relaxed(program, fractional)._replace(has_bounds=has_bounds)

    def rounded_and_noted(program, solution):
        pairs = usually_rounded(program, solution)
        matrix = np.zeros(pairs.shape, bool)
        matrix[pairs.rows, pairs.columns] = True
        matrices.append(matrix)
        return pairs

    monkeypatch.setattr(fair_ir, "relaxed", relaxed_early)
    monkeypatch.setattr(fair_ir, "rounded", rounded_and_noted)
    return matrices


def test_a_missed_load_is_repaired_by_the_cheapest_transfer(careless_roundings):
    repairs = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        scores = rng.random((3, 5)) + 2 * rng.random(5)
        venue = plain_venue(scores, demands=2, maximums=2, minimums=seed % 2)
        found = solve(venue.problem(), "OpenFairIR")
        as_rounded = careless_roundings[-1]

        was_repaired = "repaired" in found.method
        assert was_repaired != venue.is_valid(as_rounded), f"seed {seed}"
        most_kept, best_total = most_kept_then_best_total(venue, as_rounded)
        assert (found.to_matrix() & as_rounded).sum() == most_kept, f"seed {seed}"
        assert found.welfare == pytest.approx(best_total), f"seed {seed}"
        if was_repaired:
            repairs += 1
    assert repairs > 2


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_the_matchers_fair_ir(matcher_core, monkeypatch, seed):
    if seed % 2:
        rng = np.random.default_rng(seed)
        scores = rng.random((40, 30)) + rng.random(30) ** 4
    else:
        scores, _ = workloads.dense(40, 30, seed)
    minimum = 2 if seed > 3 else 0
    problem = plain_venue(scores, demands=3, maximums=5, minimums=minimum).problem()

    their_class = matcher_core.SOLVER_MAP["FairIR"]
    find_threshold = their_class.find_ms
    their_thresholds = []

    def find_and_note_threshold(solver):
        their_thresholds.append(find_threshold(solver))
        return their_thresholds[0]

    monkeypatch.setattr(their_class, "find_ms", find_and_note_threshold)
    their_pairs = run_in_matcher(problem, SOLVERS["FairIR"], Options()).found.pairs
    ours = solve(problem, "OpenFairIR")

    our_lead = threshold_of(ours) - their_thresholds[0]
    error_of_their_bisection = 3 * scores.max() / 2**9
    assert our_lead >= -1e-5
    assert our_lead <= error_of_their_bisection
    assert ours.welfare == pytest.approx(problem.scores.totals(their_pairs).sum(), rel=0.01)


def test_large_scores_stay_apart_where_most_are_tiny():
    tiny = 1e-7
    scores = [[0.2, 0.9, tiny, tiny, tiny], [0, 0, tiny, tiny, tiny], [0, 0, tiny, tiny, tiny]]
    problem = plain_venue(scores, demands=1, maximums=1).problem()
    assert solve(problem, "OpenFairIR").welfare > 0.9


def test_where_the_matchers_cannot_run_the_error_names_ours(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matcher.core", None)
    done = cli(*DEMO, "--solver", "FairIR")
    assert done.code == 2
    assert "Our OpenFairIR" in done.err


def test_without_a_licence_the_error_names_ours(cli, matcher_core):
    done = cli(*DEMO, "--solver", "FairIR")
    if not done.code:
        pytest.skip("Gurobi has a full licence here")
    assert done.code == 4
    assert "Our OpenFairIR" in done.err
