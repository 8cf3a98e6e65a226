"""Why a paper did not get each better reviewer."""

import numpy as np
import pytest

from matcher_fairseq import InputError, Problem, audit
from matcher_fairseq.auditing.obstacles import Obstacle
from matcher_fairseq.messages.kinds import Unanswerable

# Paper a likes the reviewers in the order of their numbers. Paper b likes only 3 and 5.
SCORES = [[9, 8, 7, 6, 5, 2, 1, 0.5], [0.1, 0.1, 0.1, 9, 0.1, 9, 0.1, 0.1]]


def venue(max_papers=1, **settings):
    return Problem(SCORES, demands=2, max_papers=max_papers, papers="ab", **settings)


def minimum_of_one_for(reviewer):
    minimums = np.zeros(len(SCORES[0]))
    minimums[reviewer] = 1
    return minimums


def test_why_not_each_better_reviewer():
    conflicts = np.zeros(np.shape(SCORES))
    conflicts[0, 0] = 1
    problem = venue(max_papers=[1, 1, 0, 1, 1, 1, 1, 1], conflicts=conflicts)
    explanation = audit(problem, [[5, 6], [1, 7]]).explain("a")

    ranks = [(own["reviewer"], own["rank"]) for own in explanation["reviewers"]]
    assert ranks == [("5", 6), ("6", 7)]
    reasons = [(missed["reason"], missed["papers"]) for missed in explanation["better_reviewers"]]
    assert reasons == [
        ("conflict", []),
        ("full", ["b"]),
        ("max papers is 0", []),
        ("has room; no load, rule or envy forbids the swap", []),
        ("has room; no load, rule or envy forbids the swap", []),
    ]


def test_a_reviewer_at_their_minimum_cannot_make_way():
    problem = venue(min_papers=minimum_of_one_for(6), forced=np.zeros(np.shape(SCORES)))
    missed = audit(problem, [[3, 6], [1, 7]]).explain("a")["better_reviewers"][-1]
    assert Obstacle(missed["reason"]) is Obstacle.MINIMUM


def test_the_papers_that_a_swap_would_make_envious_are_named():
    problem = venue(min_papers=minimum_of_one_for(5))
    missed = audit(problem, [[5, 6], [1, 7]]).explain("a")["better_reviewers"][3]
    assert missed["reviewer"] == "3"
    assert Obstacle(missed["reason"]) is Obstacle.ENVY
    assert missed["papers"] == ["b"]


def test_a_paper_that_is_short_is_told_of_every_other_reviewer():
    problem = Problem([[3, 2, 1]], demands=2, max_papers=1)
    explanation = audit(problem, [[0]]).explain("0")
    assert [missed["reviewer"] for missed in explanation["better_reviewers"]] == ["1", "2"]


def test_an_unknown_id_is_refused():
    with pytest.raises(InputError) as raised:
        audit(venue(), [[5, 6], [1, 7]]).explain_reviewer("nobody")
    assert raised.value.kind is Unanswerable.UNKNOWN_ID
    assert raised.value.notice.facts == {"reviewer": "nobody"}
