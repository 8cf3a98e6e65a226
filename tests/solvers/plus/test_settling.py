"""On a small venue FairSequencePlus finds WEF1 or proves there is none, as brute force does."""

import itertools

import naive
import numpy as np
import pytest
from venues import plain_venue

from matcher_fairseq import Problem, solve
from matcher_fairseq.messages.notices import Remedy
from matcher_fairseq.solvers.kinds import AboutRun
from matcher_fairseq.solvers.plus import settling

PLUS = "FairSequencePlus"
ROUNDING = 1e-9


def tiny_venue(seed):
    """Return a venue whose conflicts and tight loads often cost FairSequence its WEF1."""
    rng = np.random.default_rng(seed)
    shape = (3, 7)
    scores = rng.random(shape) ** 4 * rng.random(7) if seed % 2 else rng.integers(-1, 4, shape) ** 3
    demands = rng.integers(2, 4, 3)
    return plain_venue(
        scores * 1.0, demands, 1 + (np.arange(7) < 2), conflicts=rng.random(shape) < 0.3
    )


def has_wef1_as_good_as(venue, baseline):
    choices = [
        itertools.combinations(np.flatnonzero(allowed).tolist(), demand)
        for allowed, demand in zip(venue.eligible, venue.demands, strict=True)
    ]
    for bundles in itertools.product(*choices):
        loads = np.bincount(np.concatenate(bundles), minlength=len(venue.maximums))
        totals = [
            row[list(bundle)].sum() for row, bundle in zip(venue.scores, bundles, strict=True)
        ]
        if (
            (loads <= venue.maximums).all()
            and sum(totals) >= baseline.welfare - ROUNDING
            and min(totals) >= baseline.min_score - ROUNDING
            and not naive.violations(venue, [list(bundle) for bundle in bundles])
        ):
            return True
    return False


def warning_of(result):
    (warning,) = [notice for notice in result.notices if notice.kind is AboutRun.ENVY_REMAINS]
    return warning


@pytest.mark.slow
@pytest.mark.parametrize("by_program_alone", [False, True])
def test_wef1_is_found_wherever_the_guarantees_allow_it(monkeypatch, by_program_alone):
    if by_program_alone:
        monkeypatch.setattr("matcher_fairseq.solvers.plus.remove_envy", lambda _: None)
        monkeypatch.setattr("matcher_fairseq.solvers.plus.retry_if_stuck", lambda _: None)
    outcomes = []
    for seed in range(500):
        venue = tiny_venue(seed)
        if not venue.is_feasible() or (baseline := solve(venue.problem())).wef1:
            continue
        result = solve(venue.problem(), PLUS)
        assert result.wef1 == has_wef1_as_good_as(venue, baseline), f"seed {seed}"
        assert result.welfare >= baseline.welfare - ROUNDING, f"seed {seed}"
        assert result.min_score >= baseline.min_score - ROUNDING, f"seed {seed}"
        assert result.wef1 or warning_of(result).facts["is_unavoidable"], f"seed {seed}"
        outcomes.append(result.wef1)
    assert outcomes.count(True) > 5
    assert outcomes.count(False) > 5


@pytest.mark.parametrize(
    ("limits", "words", "remedy"),
    [
        ({}, "It is proved that no assignment is WEF1", None),
        ({"MOST_WORK": 0}, "before it could find WEF1 or rule it out", Remedy.GIVE_MORE_TIME),
        ({"MOST_PAIRS": 7}, "stalled", None),
    ],
)
def test_the_warning_claims_only_what_was_settled(monkeypatch, limits, words, remedy):
    for name, value in limits.items():
        monkeypatch.setattr(settling, name, value)
    conflicts = [[1, 1, 0, 0], [0, 0, 0, 0]]  # the first paper must envy the second
    problem = Problem([[9, 9, 1, 1], [5, 4, 7, 6]], demands=2, max_papers=1, conflicts=conflicts)
    warning = warning_of(solve(problem, PLUS))
    assert words in warning.text
    assert warning.remedy is remedy
    assert warning.facts["is_unavoidable"] == (not limits)


def test_a_proof_in_a_revision_names_the_kept_pairs():
    problem = Problem([[9, 9, 1, 1], [5, 4, 7, 6]], demands=2, max_papers=1)
    result = solve(problem, PLUS, previous=[[2, 3], [0, 1]])
    assert "no assignment with the kept pairs is WEF1" in warning_of(result).text
