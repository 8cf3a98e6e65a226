"""FairSequence's picks, against the literal twin of the pseudocode and on awkward input."""

import tracemalloc
from dataclasses import replace

import naive
import numpy as np
import pytest
import workloads
from datasets import REAL_SETS
from scipy.sparse import csr_array
from venues import awkward_venue, contested_venue, plain_venue, real_venue

from matcher_fairseq import Problem, solve
from matcher_fairseq.messages.notices import Remedy
from matcher_fairseq.solvers.kinds import AboutRun
from matcher_fairseq.solvers.warm import warm_up


def has_one_right_answer(venue):
    """Say whether the venue has a solution, and scores, without which the match is random."""
    return venue.scores.any() and venue.is_feasible()


def problem_with_unavoidable_envy():
    """Return a problem in which the first paper has conflicts with all the reviewers it likes."""
    return Problem(
        scores=[[1, 1, 0, 0], [1, 1, 1, 1]],
        demands=2,
        max_papers=1,
        conflicts=[[1, 1, 0, 0], [0, 0, 0, 0]],
    )


def test_equals_the_pseudocode_on_tie_free_scores():
    methods = set()
    for seed in range(700):
        venue = contested_venue(seed)
        if not venue.is_feasible():
            continue
        assignment = solve(venue.problem())
        expected = naive.fair_sequence(venue)
        if expected is not None:
            assert assignment.method == "FairSequence", f"seed {seed}"
        else:
            assert assignment.method != "FairSequence", f"seed {seed}"
            expected = naive.fair_sequence_unchecked(venue)
        if expected is not None:  # as printed, even the fallback can fail on minimums
            assert assignment.reviewers == expected, f"seed {seed}"
            methods.add(assignment.method)
    assert len(methods) >= 6, f"the fallback and its betas were not all reached: {methods}"


@pytest.mark.parametrize("seed", range(12))
def test_equals_the_pseudocode_beyond_the_first_page_of_candidates(seed):
    venue = contested_venue(seed, papers=24, reviewers=70)
    expected = naive.fair_sequence(venue) or naive.fair_sequence_unchecked(venue)
    assert solve(venue.problem()).reviewers == expected


def test_follows_the_tie_order_and_the_definition_on_awkward_scores():
    compared = 0
    for seed in range(1500):
        venue = awkward_venue(seed)
        if not has_one_right_answer(venue):
            continue
        expected = naive.fair_sequence(venue)
        if expected is not None:
            assert solve(venue.problem()).reviewers == expected, f"seed {seed}"
            compared += 1
    assert compared > 500


def test_sparse_scores_give_the_dense_result():
    for number in range(400):
        seed = 4 * number + 2 + number % 2  # the seeds whose scores are a few repeated values
        venue = awkward_venue(seed, papers=25, reviewers=45)
        if not has_one_right_answer(venue):
            continue
        dense = solve(venue.problem())
        for default in (0, 0.5, -0.5):
            sparse = solve(venue.problem(default))
            case = f"seed {seed}, default {default}"
            assert sparse.reviewers == dense.reviewers, case
            assert sparse.wef1_violations == dense.wef1_violations, case


def test_the_scale_of_the_scores_changes_nothing():
    for seed in range(600):
        venue = awkward_venue(seed)
        if not has_one_right_answer(venue):
            continue
        usual = solve(venue.problem())
        for factor in (1e-9, 1e9):
            scaled = solve(replace(venue, scores=venue.scores * factor).problem())
            case = f"seed {seed}, factor {factor}"
            assert scaled.reviewers == usual.reviewers, case
            assert scaled.wef1 == usual.wef1, case


def test_the_memory_layout_changes_nothing():
    scores, _ = workloads.dense(80, 50)
    expected = solve(Problem(scores, demands=3, max_papers=5)).reviewers
    layouts = {
        "by column": np.asfortranarray(scores),
        "with gaps": np.repeat(scores, 2, axis=1)[:, ::2],
        "as lists": scores.tolist(),
    }
    for name, laid_out in layouts.items():
        assert solve(Problem(laid_out, demands=3, max_papers=5)).reviewers == expected, name


@pytest.mark.parametrize("seed", range(8))
def test_the_shortcut_for_long_dense_rows_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    shift_below_zero = 0.7 * (seed % 3)
    share_in_conflict = 0.4 if seed % 2 else 0
    scores = rng.random(700) + 0.3 * rng.random((120, 700)) - shift_below_zero
    conflicts = rng.random(scores.shape) < share_in_conflict
    with_ties = scores.round(decimals=1 + seed)
    venue = plain_venue(with_ties, demands=3, maximums=1, conflicts=conflicts)

    dense = solve(venue.problem())
    sparse = solve(venue.problem(default=0))  # sparse rows never take the shortcut
    assert dense.reviewers == sparse.reviewers


@pytest.mark.parametrize("solver", ["FairSequence", "FairSequencePlus"])
@pytest.mark.slow
def test_sparse_scores_are_never_laid_out_as_a_matrix(solver):
    size = 20_000
    scored_per_paper = 5
    rng = np.random.default_rng(0)
    papers = np.repeat(np.arange(size), scored_per_paper)
    reviewers = rng.integers(0, size, len(papers))
    scores = csr_array((rng.random(len(papers)), (papers, reviewers)), shape=(size, size))
    warm_up([solver])

    tracemalloc.start()
    solve(Problem(scores, demands=2, max_papers=3), solver, time_limit=5)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < size * size / 4


def test_the_simulated_cvpr_venue_gets_the_total_of_the_builtin_solver():
    scores, conflicts = workloads.dense(2623, 1373)
    assignment = solve(Problem(scores, demands=3, max_papers=6, conflicts=conflicts))
    assert assignment.welfare == pytest.approx(4278.37, abs=0.005)
    assert assignment.wef1
    assert assignment.method == "FairSequence"


def test_papers_that_all_agree_outgrow_the_index_of_watchers():
    rng = np.random.default_rng(0)
    scores = rng.random(600) + 0.01 * rng.random((200, 600))
    venue = plain_venue(scores, demands=3, maximums=1)
    assignment = solve(venue.problem())
    assert venue.is_valid(assignment.to_matrix())
    assert assignment.method == "FairSequence"
    assert not naive.violations(venue, assignment.reviewers)


@pytest.mark.parametrize("name", REAL_SETS)
def test_real_data(name):
    venue = real_venue(name)
    assignment = solve(venue.problem())
    assert venue.is_valid(assignment.to_matrix())
    assert assignment.wef1_violations == len(naive.violations(venue, assignment.reviewers))


def test_losing_wef1_is_a_warning_with_a_count(caplog):
    assignment = solve(problem_with_unavoidable_envy())
    assert not assignment.wef1
    assert assignment.wef1_violations == 1
    assert assignment.method.startswith("FairSequenceUnchecked")

    warning = assignment.notices[0]
    assert warning.kind is AboutRun.ENVY_REMAINS
    assert warning.facts["violations"] == 1
    assert "WEF1 does not hold: 1 violation" in caplog.text


def test_a_warning_of_envy_says_what_to_run_instead():
    assignment = solve(problem_with_unavoidable_envy())
    assert assignment.notices[0].remedy is Remedy.REMOVE_ENVY_WITH_OTHER_SOLVER
    assert "Run FairSequencePlus" in assignment.warnings[0]


def test_the_fairest_solver_has_no_other_to_advise():
    assignment = solve(problem_with_unavoidable_envy(), "FairSequencePlus")
    assert assignment.notices[0].kind is AboutRun.ENVY_REMAINS
    assert assignment.notices[0].remedy is None
    assert "Run" not in assignment.warnings[0]


@pytest.mark.parametrize(
    ("paper", "reviewers"),
    [
        pytest.param(1, [0, 1, 2], id="an enviable bundle"),
        pytest.param(0, [6, 7, 8], id="a poor bundle"),
        pytest.param(0, [7, 8], id="a poor bundle with an open seat"),
    ],
)
def test_envy_due_to_forced_pairs_is_reported_and_stalls_nothing(paper, reviewers):
    scores = np.tile([9, 9, 9, 3, 3, 3, 0.1, 0.1, 0.1], (3, 1))
    forced = np.zeros(scores.shape, bool)
    forced[paper, reviewers] = True
    assignment = solve(Problem(scores, demands=[3, 3, 3], max_papers=1, forced=forced))
    assert assignment.method == "FairSequence"
    assert assignment.wef1_violations > 0
    assert assignment.forced_violations == assignment.wef1_violations

    warning = assignment.notices[0]
    assert warning.kind is AboutRun.ENVY_REMAINS
    assert warning.facts["forced"] == assignment.forced_violations
    assert "Forced pairs account for" in warning.text


def test_many_forced_pairs_go_first_and_keep_wef1():
    arguments = dict(workloads.settings("cvpr"))["forced"]
    assignment = solve(Problem(**arguments))
    assert assignment.wef1
    assert assignment.method.endswith("forced pairs first")


def test_all_zero_scores_give_a_random_match_that_its_seed_repeats():
    problem = Problem(np.zeros((30, 100)), demands=3, max_papers=2, allow_zero_scores=False)
    first = solve(problem)
    assert solve(problem).reviewers != first.reviewers
    assert solve(problem, seed=first.seed).reviewers == first.reviewers

    warning = first.notices[0]
    assert warning.kind is AboutRun.RANDOM_MATCH
    assert warning.facts["seed"] == first.seed
    assert str(first.seed) in warning.text
