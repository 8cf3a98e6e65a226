"""Couples who must not share a paper, judged by trying every assignment of a tiny venue."""

import itertools
from collections import Counter

import numpy as np
import pytest
from venues import plain_venue

from matcher_fairseq import Problem, SolverException, solve
from matcher_fairseq.solvers.feasibility.exact import ExactModel
from matcher_fairseq.solvers.kinds import NoSolution
from matcher_fairseq.solvers.revision import under_rules


def tiny_venue(seed):
    """Return a venue, and the matrix that marks each couple once."""
    rng = np.random.default_rng(seed)
    _, reviewers = shape = (3, 6)
    venue = plain_venue(
        rng.random(shape),
        demands=rng.integers(2, 4, 3),
        maximums=rng.integers(1, 4, reviewers),
        conflicts=rng.random(shape) < 0.1,
    )
    if seed % 4 == 0:
        venue.forced = (rng.random(shape) < 0.15) & ~venue.conflicts
    couples = np.triu(rng.random((reviewers, reviewers)) < rng.choice([0.2, 0.4]), 1)
    return venue, couples


def keeps_apart(matrix, couples):
    return not any(couples[np.ix_(row, row)].any() for row in np.asarray(matrix, bool))


def every_assignment(venue, couples, *, partial=False):
    """Return the matrices of all valid assignments that keep the couples apart."""
    everyone = np.arange(len(couples))
    rows_by_paper = []
    for paper, demand in enumerate(venue.demands):
        sizes = range(demand + 1) if partial else [demand]
        bundles = [bundle for size in sizes for bundle in itertools.combinations(everyone, size)]
        rows = np.array([np.isin(everyone, bundle) for bundle in bundles])
        rows = rows[~(rows & venue.conflicts[paper]).any(axis=1)]
        rows = rows[(rows >= venue.forced[paper]).all(axis=1)]
        rows_by_paper.append([row for row in rows if keeps_apart([row], couples)])
    matrices = np.array(list(itertools.product(*rows_by_paper)), bool)
    matrices = matrices.reshape(-1, *venue.scores.shape)
    return matrices[(matrices.sum(axis=1) <= venue.maximums).all(axis=1)]


def is_among(matrix, matrices):
    return (matrices == np.asarray(matrix, bool)).all(axis=(1, 2)).any()


def only_those_named(couples, names):
    """Return the matrix of the couples whose rules have these names."""
    named = np.zeros_like(couples)
    for one, other in np.argwhere(couples):
        named[one, other] = f"at most 1 of {one} and {other}" in names
    return named


@pytest.mark.parametrize("solver", ["FairSequence", "WRP", "GRRR"])
@pytest.mark.slow
def test_couples_are_kept_apart_exactly_when_they_can_be(solver):
    outcomes = Counter()
    for seed in range(300):
        venue, couples = tiny_venue(seed)
        possible = every_assignment(venue, couples)
        if len(possible):
            result = solve(venue.problem(keep_apart=couples), solver)
            assert is_among(result.to_matrix(), possible), f"seed {seed}"
            outcomes["repaired" if "CP-SAT" in result.method else "picked"] += 1
        else:
            with pytest.raises(SolverException):
                solve(venue.problem(keep_apart=couples), solver)
            outcomes["no solution"] += 1
    assert set(outcomes) == {"picked", "repaired", "no solution"}


@pytest.mark.slow
def test_the_couples_that_a_proof_names_are_enough_to_leave_no_solution():
    kinds = set()
    for seed in range(300):
        venue, couples = tiny_venue(seed)
        if not venue.is_feasible() or len(every_assignment(venue, couples)):
            continue
        with pytest.raises(SolverException) as caught:
            solve(venue.problem(keep_apart=couples))
        facts = caught.value.notice.facts
        named = only_those_named(couples, facts.get("rules") or [facts["rule"]])
        assert len(every_assignment(venue, named)) == 0, f"seed {seed}"
        kinds.add(caught.value.kind)
    assert kinds == {
        NoSolution.FORCED_BREAK_A_RULE,
        NoSolution.RULE_UNMET,
        NoSolution.RULES_UNMET_TOGETHER,
    }


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.slow
def test_a_revision_fills_the_most_seats_and_then_keeps_the_most_pairs(partial):
    def merit(matrix):
        sizes = matrix.sum(axis=1).tolist()
        return sum(sizes), sorted(sizes), (matrix & earlier).sum()

    for seed in range(80):
        venue, couples = tiny_venue(seed)
        earlier = np.random.default_rng([seed, 1]).random(venue.scores.shape) < 0.5
        possible = every_assignment(venue, couples, partial=partial)
        if not len(possible):
            continue
        result = solve(venue.problem(keep_apart=couples), previous=earlier, partial=partial)
        matrix = np.asarray(result.to_matrix(), bool)
        assert is_among(matrix, possible), f"seed {seed}"
        assert merit(matrix) == max(map(merit, possible)), f"seed {seed}"


def test_a_revision_without_a_proof_and_its_extra_changes_keep_couples_apart(monkeypatch):
    monkeypatch.setattr(under_rules, "MOST_PAIRS_SOLVED_EXACTLY", 0)
    for seed in range(60):
        venue, couples = tiny_venue(seed)
        earlier = np.random.default_rng([seed, 1]).random(venue.scores.shape) < 0.5
        possible = every_assignment(venue, couples)
        if len(possible):
            result = solve(venue.problem(keep_apart=couples), previous=earlier, extra_changes=2)
            assert is_among(result.to_matrix(), possible), f"seed {seed}"


def venue_with_cliques(size):
    """Return a venue with thousands of couples, where paper 0 has two cliques for three seats."""
    rng = np.random.default_rng(0)
    scores = 1 + rng.random((20, 400))
    scores[0, 2 * size :] = 0
    couples = rng.random((400, 400)) < 0.02
    couples[: 2 * size, : 2 * size] = np.kron(np.eye(2), np.ones((size, size)))
    return Problem(scores, 3, 3, keep_apart=couples, allow_zero_scores=False)


def test_among_thousands_of_couples_a_proof_names_only_those_to_blame():
    with pytest.raises(SolverException) as caught:
        solve(venue_with_cliques(2))
    assert caught.value.notice.facts["papers"] == ["0"]
    assert caught.value.notice.facts["rules"] == ["at most 1 of 0 and 1", "at most 1 of 2 and 3"]


def test_a_proof_does_not_try_hundreds_of_couples_one_by_one(monkeypatch):
    models = []
    find = ExactModel.find

    def note_and_find(model, *arguments):
        models.append(model)
        return find(model, *arguments)

    monkeypatch.setattr(ExactModel, "find", note_and_find)
    with pytest.raises(SolverException) as caught:
        solve(venue_with_cliques(20))
    assert len(caught.value.notice.facts["rules"]) == 380
    assert len(models) < 100
