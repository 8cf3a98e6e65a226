import re

import numpy as np
import pytest
from venues import awkward_venue

from matcher_fairseq import Problem, SolverException, solve

IDS = {"papers": ["ant", "bee", "cat"], "reviewers": ["Xi", "Yu", "Zoe"]}


def reason(demands, max_papers, scores=None, **more):
    scores = np.ones((3, 3)) if scores is None else scores
    with pytest.raises(SolverException) as caught:
        solve(Problem(scores, demands, max_papers, **IDS, **more))
    return str(caught.value)


def test_too_little_supply():
    assert re.search(r"need 6 reviews.*give 3: short by 3\. Raise max papers", reason(2, 1))


def test_too_high_minimums():
    assert re.search(
        r"6 reviews.*only 3: short by 3\. Lower min papers", reason(1, 2, min_papers=2)
    )


def test_a_demand_above_the_committee():
    assert re.search(r"paper bee is more than the 3 reviewers.*short by 2", reason([1, 5, 1], 9))


def test_too_many_forced_pairs():
    assert "user demand of paper ant by 1" in reason(1, 3, forced=[[1, 1, 0], [0] * 3, [0] * 3])
    assert "max papers of reviewer Xi by 2" in reason(1, 1, forced=[[1, 0, 0]] * 3)


def test_papers_that_compete_are_named_and_no_others():
    text = reason(1, [1, 3, 3], conflicts=[[0, 1, 1], [0, 1, 1], [0, 0, 0]])
    assert "2 reviews for 2 papers (ant, bee)" in text
    assert "short by 1" in text
    assert "raise max papers of reviewer Xi" in text
    assert "cat" not in text


def test_reviewers_who_compete_are_named_and_no_others():
    text = reason(1, 3, min_papers=[1, 1, 0], conflicts=[[0, 0, 0], [1, 1, 0], [1, 1, 0]])
    assert "2 reviewers (Xi, Yu)" in text
    assert "short by 1. Lower min papers" in text
    assert "Zoe" not in text


def test_zero_scores_are_suggested_only_when_they_are_off():
    assert "allow zero score" in reason(2, 3, np.eye(3), allow_zero_scores=False)
    assert "allow zero score" not in reason(2, 3, conflicts=1 - np.eye(3))


def test_every_proof_holds_when_recounted():
    proofs = {"paper": 0, "reviewer": 0}
    for seed in range(5000):
        venue = awkward_venue(seed, papers=5, reviewers=5)
        if venue.is_feasible():
            continue
        with pytest.raises(SolverException) as caught:
            solve(venue.problem())
        pattern = (
            r"(\d+) reviews? (?:for|from) (?:\d )?(paper|reviewer)s? \(?([\d, ]+)\)?, but \D+(\d+)"
        )
        if found := re.search(pattern, str(caught.value)):
            who = [int(index) for index in found[3].split(",")]
            need, most = _recount(venue, found[2], who)
            assert (need, most) == (int(found[1]), int(found[4])) and need > most, seed
            proofs[found[2]] += 1
    assert min(proofs.values()) > 30


def _recount(venue, side, who):
    asked, limits, eligible, forced = venue.demands, venue.maximums, venue.eligible, venue.forced
    if side == "reviewer":
        asked, limits, eligible, forced = venue.effective_minimums, asked, eligible.T, forced.T
    free = np.minimum(limits - forced.sum(axis=0), eligible[who].sum(axis=0))
    return asked[who].sum(), forced[who].sum() + free.sum()
