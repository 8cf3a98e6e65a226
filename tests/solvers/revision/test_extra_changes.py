"""What extra changes must not cost: the lowest paper, and FairSequencePlus's guarantees."""

import numpy as np
import pytest

from matcher_fairseq import Problem, solve

ROUNDING = 1e-9


def revision(seed):
    """Return a tight problem, and the arguments for revising pairs that ignore its loads."""
    rng = np.random.default_rng(seed)
    papers, reviewers = shape = rng.integers(4, 9, 2)
    demands = rng.integers(1, 4, papers) if seed % 2 else np.full(papers, 2)
    most = -(-demands.sum() // reviewers)
    maximums = np.full(reviewers, most)
    maximums[0] = rng.choice([0, most, most + 1])
    lots = rng.random(shape) * rng.random(reviewers)  # so that a few reviewers had most papers
    previous = lots.argsort(axis=1).argsort(axis=1) < demands[:, None]
    problem = Problem(rng.integers(1, 10, shape), demands, maximums)
    return problem, {"previous": previous, "partial": True, "even_loads": seed % 5 == 0}


def count_removals(result):
    return sum(change.action == "remove" for change in result.changes)


def check_is_no_worse(result, other, case):
    assert result.wef1_violations <= other.wef1_violations, case
    assert (result.min_score or 0) >= (other.min_score or 0) - ROUNDING, case


def test_one_extra_change_leaves_plus_no_lower_than_fair_sequence():
    problem = Problem([[2, 2, 9, 2], [7, 5, 3, 7], [2, 5, 7, 9], [5, 2, 7, 3]], 2, 2)
    wishes = {"previous": [[0, 1], [2, 3], [0, 3], [0, 3]], "extra_changes": 1}
    assert solve(problem, "FairSequence", **wishes).min_score == 7
    assert solve(problem, "FairSequencePlus", **wishes).min_score >= 7


@pytest.mark.slow
def test_plus_is_never_worse_than_fair_sequence_with_the_same_extra_changes():
    for seed in range(120):
        case = f"seed {seed}"
        problem, wishes = revision(seed)
        extra = 1 + seed % 4
        plain = solve(problem, "FairSequence", extra_changes=extra, **wishes)
        plus = solve(problem, "FairSequencePlus", extra_changes=extra, **wishes)
        check_is_no_worse(plus, plain, case)
        assert plus.welfare >= plain.welfare - ROUNDING, case
        assert count_removals(plus) <= count_removals(solve(problem, **wishes)) + extra, case


def test_plus_keeps_its_guarantees_when_time_runs_out():
    for seed in range(40):
        case = f"seed {seed}"
        problem, wishes = revision(seed)
        wishes |= {"extra_changes": 2, "time_limit": 1e-9}
        plain = solve(problem, "FairSequence", **wishes)
        plus = solve(problem, "FairSequencePlus", **wishes)
        check_is_no_worse(plus, plain, case)
        assert plus.welfare >= plain.welfare - ROUNDING, case


def test_a_paper_with_a_high_mean_and_the_lowest_total_gives_nothing_up():
    problem = Problem([[5, 4, 0], [9, 3, 3]], demands=[1, 2], max_papers=1)
    assert solve(problem, previous=[[0], [1, 2]], extra_changes=2).min_score == 5


@pytest.mark.slow
def test_extra_changes_are_never_worse_than_none():
    for seed in range(90):
        problem, wishes = revision(seed)
        solver = ("FairSequence", "TPMS", "FairSequencePlus")[seed // 2 % 3]
        with_none = solve(problem, solver, **wishes)
        with_some = solve(problem, solver, extra_changes=1 + seed % 4, **wishes)
        check_is_no_worse(with_some, with_none, f"seed {seed}")
