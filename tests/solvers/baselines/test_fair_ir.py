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


def threshold_of(assignment):
    return float(re.search(r"threshold of ([^;]+)", assignment.method)[1])


def check_against_programs(venue, assignment):
    """The threshold is the highest; rounding costs no total, and a paper at most one review."""
    threshold, spread = threshold_of(assignment), np.ptp(venue.scores)
    step = 1e-4 * max(abs(threshold), 0.1)
    assert venue.is_valid(assignment.to_matrix())
    assert programs.best_total_at(venue, threshold + step) is None
    at_most = programs.best_total_at(venue, threshold - step)
    assert assignment.welfare >= at_most - 1e-2 * np.abs(venue.scores).max()
    assert assignment.min_score >= threshold - step - 2 * spread


@pytest.mark.parametrize("make", [awkward_venue, contested_venue])
def test_the_threshold_is_the_highest_and_the_result_is_valid(make):
    solved = 0
    for seed in range(80):
        venue = make(seed, papers=12, reviewers=25)
        problem = venue.problem(default=[None, 0, 0.5][seed % 3])
        if not venue.is_feasible():
            with pytest.raises(SolverException):
                solve(problem, "OpenFairIR")
        elif venue.scores.any() and (venue.demands > venue.forced.sum(axis=1)).any():
            check_against_programs(venue, solve(problem, "OpenFairIR"))
            solved += 1
    assert solved > 30


@pytest.mark.parametrize("minimum", [0, 3])
def test_where_the_first_pairs_tried_are_not_enough(minimum):
    rng = np.random.default_rng(0)
    scores = np.outer(rng.random(60) + 0.5, rng.random(50)) + 0.02 * rng.random((60, 50))
    venue = plain_venue(scores, 3, 4, minimum)
    check_against_programs(venue, solve(venue.problem(), "OpenFairIR"))


def test_with_every_seat_forced_there_is_nothing_to_solve():
    venue = plain_venue([[1, 2]], 1, 1)
    venue.forced[0, 0] = True
    assert solve(venue.problem(), "OpenFairIR").pairs.tolist() == [[0, 0]]


def test_midl_has_fairflows_lowest_score_as_its_threshold():
    found = solve(real_venue("midl").problem(), "OpenFairIR")
    assert threshold_of(found) == pytest.approx(0.9448, abs=1e-4)


def fewest_moves_then_best_total(venue, rounded):
    papers, reviewers = venue.scores.shape
    bundles = itertools.combinations(range(reviewers), venue.demands[0])
    rows = [np.isin(range(reviewers), bundle) for bundle in bundles]
    matrices = (np.array(choice) for choice in itertools.product(rows, repeat=papers))
    return max(((m & rounded).sum(), venue.scores[m].sum()) for m in matrices if venue.is_valid(m))


def test_a_missed_load_is_repaired_by_the_cheapest_transfer(monkeypatch):
    # Loads lose their bounds before papers lose their thresholds.
    relaxed, rounded, results, repairs = fair_ir._relaxed, fair_ir._rounded, [], 0
    monkeypatch.setattr(
        fair_ir,
        "_relaxed",
        lambda program, pairs: relaxed(program, pairs)._replace(has_bounds=pairs.per_column() > 2),
    )
    monkeypatch.setattr(fair_ir, "_rounded", lambda *a: results.append(rounded(*a)) or results[-1])
    for seed in range(12):
        rng = np.random.default_rng(seed)
        venue = plain_venue(rng.random((3, 5)) + 2 * rng.random(5), 2, 2, seed % 2)
        found, matrix = solve(venue.problem(), "OpenFairIR"), np.zeros((3, 5), bool)
        matrix[results[-1].rows, results[-1].columns] = True
        assert ("repaired" in found.method) != venue.is_valid(matrix)
        kept = (found.to_matrix() & matrix).sum()
        assert (kept, found.welfare) == pytest.approx(fewest_moves_then_best_total(venue, matrix))
        repairs += "repaired" in found.method
    assert repairs > 2


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_the_matchers_fair_ir(matcher_core, seed):
    rng = np.random.default_rng(seed)
    scores = [workloads.dense(40, 30, seed)[0], rng.random((40, 30)) + rng.random(30) ** 4][
        seed % 2
    ]
    problem = plain_venue(scores, 3, 5, 2 * (seed > 3)).problem()
    ours, thresholds = solve(problem, "OpenFairIR"), []
    theirs = matcher_core.SOLVER_MAP["FairIR"]
    with pytest.MonkeyPatch.context() as patch:
        search = theirs.find_ms
        patch.setattr(theirs, "find_ms", lambda s: thresholds.append(search(s)) or thresholds[0])
        pairs = run_in_matcher(problem, SOLVERS["FairIR"], Options())[0].pairs
    assert -1e-5 <= threshold_of(ours) - thresholds[0] <= 3 * scores.max() / 2**9
    assert ours.welfare == pytest.approx(problem.scores.totals(pairs).sum(), rel=0.01)


def test_large_scores_stay_apart_where_most_are_tiny():
    scores = [[0.2, 0.9, 1e-7, 1e-7, 1e-7], *[[0, 0, 1e-7, 1e-7, 1e-7]] * 2]
    assert solve(plain_venue(np.array(scores), 1, 1).problem(), "OpenFairIR").welfare > 0.9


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
