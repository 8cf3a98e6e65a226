"""What explanations and suggestions make of rules, such as people who are kept apart."""

import numpy as np
import pytest
from ruled import ruled_venue

from matcher_fairseq import Problem, audit
from matcher_fairseq.assignment.submission import as_submission
from matcher_fairseq.auditing.obstacles import Obstacle, broken_rule
from matcher_fairseq.auditing.seats import Seats
from matcher_fairseq.auditing.suggestions import for_dropout, for_papers
from matcher_fairseq.problem.pairs import Pairs

A_AND_B = "would break a rule: Reviewers a and b must not share a paper."


def one_paper(demand=2, **rules):
    return Problem([[5, 4, 3, 2, 1]], demand, 1, papers="p", reviewers="abcde", **rules)


def apart(one, other, reviewers=5):
    matrix = np.zeros((reviewers, reviewers))
    matrix[one, other] = 1
    return matrix


def seniors(bound, members):
    return [{"name": "Senior", "comparator": ">=", "bound": bound, "members": members}]


def reasons(problem, reviewers):
    explanation = audit(problem, {"p": list(reviewers)}).explain("p")
    return {missed["reviewer"]: missed["reason"] for missed in explanation["better_reviewers"]}


@pytest.mark.parametrize("reviewers", ["ae", "a"], ids=["full", "short"])
def test_the_couple_that_keeps_a_reviewer_off_a_paper_is_named(reviewers):
    problem = one_paper(keep_apart=apart(0, 1))
    assert reasons(problem, reviewers)["b"] == A_AND_B
    (missed,) = audit(problem, {"p": list(reviewers)}).explain_reviewer("b")["better_papers"]
    assert missed["reason"] == A_AND_B


def test_a_reviewer_may_replace_the_one_from_whom_they_are_kept_apart():
    found = reasons(one_paper(keep_apart=apart(1, 4)), "ae")
    assert Obstacle(found["b"]) is Obstacle.NONE_TO_SWAPPING


@pytest.mark.parametrize(
    "rules",
    [
        {"keep_apart": apart(2, 3)},
        {"institutions": [None, None, "U", "U", "U"]},
        {"attribute_constraints": seniors(2, [0, 1])},
    ],
)
def test_a_breach_that_a_swap_would_leave_or_lessen_is_not_held_against_it(rules):
    found = reasons(one_paper(demand=3, **rules), "cde")
    assert Obstacle(found["a"]) is Obstacle.NONE_TO_SWAPPING


def test_the_last_open_seat_is_kept_for_a_required_group():
    found = reasons(one_paper(attribute_constraints=seniors(1, [4])), "a")
    assert found["b"] == "would break a rule: Paper p must have at least 1 of Senior."
    assert Obstacle(found["e"]) is Obstacle.NONE_TO_JOINING


@pytest.mark.parametrize(
    ("least", "has", "may_join"), [(1, "", "de"), (1, "d", "abce"), (2, "", "de"), (2, "d", "e")]
)
def test_a_short_paper_keeps_the_rules_with_the_reviews_that_it_then_has(least, has, may_join):
    problem = one_paper(demand=4, attribute_constraints=seniors(least, [3, 4]))
    (found,) = for_papers(problem, as_submission(problem, {"p": list(has)}), ["p"], count=5)
    assert "".join(each.reviewer for each in found.reviewers) == may_join
    for newcomer, reason in reasons(problem, has).items():
        is_valid = audit(problem, {"p": [*has, newcomer]}, partial=True).valid
        assert is_valid == (newcomer in may_join) == ("rule" not in reason)


def test_a_short_papers_only_senior_is_replaced_by_a_senior():
    problem = one_paper(demand=4, attribute_constraints=seniors(1, [3, 4]))
    (found,) = for_dropout(problem, as_submission(problem, {"p": ["a", "d"]}), "d", count=5)
    assert [each.reviewer for each in found.reviewers] == ["e"]
    seats = Seats(problem, as_submission(problem, {"p": ["a", "d"]}).pairs)
    assert [seats.keeps_rules(0, 3, new) for new in (1, 4)] == [False, True]
    assert seats.keeps_rules(0, 0, 1)


def test_a_rule_is_named_exactly_where_a_swap_breaks_one():
    verdicts = []
    for seed in range(150):
        ruled = ruled_venue(seed)
        problem = ruled.venue.problem(**ruled.rules)
        rng = np.random.default_rng(seed)
        for _ in range(20):
            draws = np.where(ruled.venue.conflicts, 2, rng.random(problem.shape))
            matrix = draws.argsort().argsort() < problem.demands[:, None]
            if (matrix.sum(axis=1) == problem.demands).all() and ruled.keeps_rules(matrix):
                verdicts += verdicts_on_swaps(ruled, problem, matrix, seed)
                break
    assert verdicts.count(True) > 50
    assert verdicts.count(False) > 50


def verdicts_on_swaps(ruled, problem, matrix, seed):
    """Check every swap against the rules' definitions, and say for each whether it keeps them."""
    seats = Seats(problem, Pairs.where_nonzero(matrix))
    verdicts = []
    for paper, old in np.argwhere(matrix).tolist():
        for new in seats.candidates(paper).tolist():
            swapped = matrix.copy()
            swapped[paper, [old, new]] = False, True
            keeps_rules = ruled.keeps_rules(swapped)
            assert (broken_rule(seats, paper, old, new) == "") == keeps_rules, f"seed {seed}"
            verdicts.append(keeps_rules)
    return verdicts


def test_nobody_is_suggested_who_is_kept_apart_from_a_reviewer_who_stays():
    problem = one_paper(keep_apart=apart(0, 1))
    given = as_submission(problem, {"p": ["a", "e"]})
    (extra,) = for_papers(problem, given, ["p"], count=5)
    assert [each.reviewer for each in extra.reviewers] == ["c", "d"]
    (in_place_of_a,) = for_dropout(problem, given, "a", count=5)
    assert [each.reviewer for each in in_place_of_a.reviewers] == ["b", "c", "d"]


def test_a_chain_goes_round_a_couple():
    problem = Problem(np.ones((2, 3)), [2, 1], 1, reviewers="abc", keep_apart=apart(0, 1, 3))
    (found,) = for_papers(problem, as_submission(problem, [[0], [2]]), ["0"], count=5)
    steps = [(step.paper, step.newcomer.reviewer, step.replaces) for step in found.chain]
    assert steps == [("0", "c", None), ("1", "b", "c")]


def test_there_is_no_chain_where_nobody_has_room():
    problem = Problem(np.ones((2, 2)), demands=1, max_papers=1)
    (found,) = for_papers(problem, as_submission(problem, [[0], [1]]), ["0"], count=5)
    assert found.chain == ()
