"""Proofs of "no solution" without rules: their kinds, their facts, and what their texts name."""

import re
from collections import Counter

import numpy as np
import pytest
from venues import awkward_venue

from matcher_fairseq import Problem, SolverException, SolverFailedError, solve
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.solvers.feasibility.shortfall import explain_shortfall
from matcher_fairseq.solvers.kinds import GaveUp, NoSolution

IDS = {"papers": ["ant", "bee", "cat"], "reviewers": ["Xi", "Yu", "Zoe"]}

# As in "4 reviews for 2 papers (0, 3), but the eligible reviewers can give 3".
PROOF_ABOUT_A_SET = re.compile(
    r"(?P<need>\d+) reviews? (?:for|from) (?:\d )?(?P<side>paper|reviewer)s? "
    r"\(?(?P<ids>[\d, ]+)\)?, but \D+(?P<have>\d+)"
)


def error_for(scores=None, **arguments):
    """Return the "no solution" for a venue of three papers and three reviewers."""
    if scores is None:
        scores = np.ones((3, 3))
    with pytest.raises(SolverException) as caught:
        solve(Problem(scores, **IDS, **arguments))
    return caught.value


def facts_of(error):
    """Return an error's facts, less the one that repeats its text."""
    return {name: value for name, value in error.notice.facts.items() if name != "reason"}


def test_too_little_supply():
    error = error_for(demands=2, max_papers=1)
    assert error.kind is NoSolution.TOO_FEW_REVIEWS
    assert facts_of(error) == {"need": 6, "have": 3, "short": 3}
    assert re.search(r"need 6 reviews.*give 3: short by 3\. Raise max papers", str(error))


def test_too_high_minimums():
    error = error_for(demands=1, max_papers=2, min_papers=2)
    assert error.kind is NoSolution.MINIMUMS_TOO_HIGH
    assert facts_of(error) == {"need": 6, "have": 3, "short": 3}
    assert re.search(r"6 reviews.*only 3: short by 3\. Lower min papers", str(error))


def test_a_demand_above_the_committee():
    error = error_for(demands=[1, 5, 1], max_papers=9)
    assert error.kind is NoSolution.DEMAND_ABOVE_COMMITTEE
    assert facts_of(error) == {"papers": ["bee"], "need": 5, "have": 3, "short": 2}
    assert re.search(r"paper bee is more than the 3 reviewers.*short by 2", str(error))


def test_too_many_forced_pairs_for_a_paper():
    error = error_for(demands=1, max_papers=3, forced=[[1, 1, 0], [0, 0, 0], [0, 0, 0]])
    assert error.kind is NoSolution.TOO_MANY_FORCED
    assert facts_of(error) == {"papers": ["ant"], "need": 2, "have": 1, "short": 1}
    assert "user demand of paper ant by 1" in str(error)


def test_too_many_forced_pairs_for_a_reviewer():
    error = error_for(demands=1, max_papers=1, forced=[[1, 0, 0], [1, 0, 0], [1, 0, 0]])
    assert error.kind is NoSolution.TOO_MANY_FORCED
    assert facts_of(error) == {"reviewers": ["Xi"], "need": 3, "have": 1, "short": 2}
    assert "max papers of reviewer Xi by 2" in str(error)


def test_papers_that_compete_are_named_and_no_others():
    conflicts = [[0, 1, 1], [0, 1, 1], [0, 0, 0]]
    error = error_for(demands=1, max_papers=[1, 3, 3], conflicts=conflicts)
    assert error.kind is NoSolution.TOO_FEW_REVIEWS
    assert facts_of(error) == {
        "papers": ["ant", "bee"],
        "reviewers": ["Xi"],
        "need": 2,
        "have": 1,
        "short": 1,
    }
    assert "2 reviews for 2 papers (ant, bee)" in str(error)
    assert "short by 1" in str(error)
    assert "raise max papers of reviewer Xi" in str(error)
    assert "cat" not in str(error)


def test_reviewers_who_compete_are_named_and_no_others():
    conflicts = [[0, 0, 0], [1, 1, 0], [1, 1, 0]]
    error = error_for(demands=1, max_papers=3, min_papers=[1, 1, 0], conflicts=conflicts)
    assert error.kind is NoSolution.MINIMUMS_TOO_HIGH
    assert facts_of(error) == {
        "papers": ["ant"],
        "reviewers": ["Xi", "Yu"],
        "need": 2,
        "have": 1,
        "short": 1,
    }
    assert "2 reviewers (Xi, Yu)" in str(error)
    assert "short by 1. Lower min papers" in str(error)
    assert "Zoe" not in str(error)


def test_zero_scores_are_suggested_only_when_they_are_off():
    barred_by_zeros = error_for(np.eye(3), demands=2, max_papers=3, allow_zero_scores=False)
    barred_by_conflicts = error_for(demands=2, max_papers=3, conflicts=1 - np.eye(3))
    assert "allow zero score" in str(barred_by_zeros)
    assert "allow zero score" not in str(barred_by_conflicts)


def test_an_assignment_that_could_be_extended_is_not_taken_for_a_proof():
    problem = Problem(np.ones((3, 3)), demands=1, max_papers=1, **IDS)
    one_pair = Pairs.of([0], [0], problem.shape)
    with pytest.raises(SolverFailedError) as caught:
        explain_shortfall(problem, one_pair)
    assert caught.value.kind is GaveUp.WENT_WRONG
    assert facts_of(caught.value) == {"papers": ["bee", "cat"], "need": 3, "have": 1, "short": 2}


def test_every_proof_holds_when_recounted_from_its_facts_and_from_its_text():
    side_of_kind = {NoSolution.TOO_FEW_REVIEWS: "paper", NoSolution.MINIMUMS_TOO_HIGH: "reviewer"}
    proofs = Counter()
    for seed in range(5000):
        venue = awkward_venue(seed, papers=5, reviewers=5)
        if venue.is_feasible():
            continue
        with pytest.raises(SolverException) as caught:
            solve(venue.problem())
        error = caught.value
        facts = error.notice.facts
        case = f"seed {seed}: {error}"
        assert facts["short"] == facts["need"] - facts["have"], case
        assert facts["short"] > 0, case

        in_text = PROOF_ABOUT_A_SET.search(str(error))
        side = side_of_kind.get(error.kind)
        if side is None or f"{side}s" not in facts:  # plain counting, and not about a set
            assert in_text is None, case
            continue
        ids = facts[f"{side}s"]
        need, have = recount(venue, side, [int(index) for index in ids])
        assert facts["need"] == need, case
        assert facts["have"] == have, case
        assert in_text is not None, case
        expected = {"need": str(need), "side": side, "ids": ", ".join(ids), "have": str(have)}
        assert in_text.groupdict() == expected, case
        proofs[side] += 1
    assert proofs["paper"] > 30
    assert proofs["reviewer"] > 30


def recount(venue, side, chosen):
    """Return the reviews that the chosen papers or reviewers call for, and the most possible."""
    if side == "paper":
        asked = venue.demands
        partner_limits = venue.maximums
        eligible = venue.eligible
        forced = venue.forced
    else:
        asked = venue.effective_minimums
        partner_limits = venue.demands
        eligible = venue.eligible.T
        forced = venue.forced.T
    partner_room = partner_limits - forced.sum(axis=0)
    usable_room = np.minimum(partner_room, eligible[chosen].sum(axis=0))
    return asked[chosen].sum(), forced[chosen].sum() + usable_room.sum()
