"""Partial results and revisions where a required group is short, without the integer program."""

import numpy as np
import programs
import pytest
from ruled import RuledVenue
from venues import plain_venue

from matcher_fairseq import Problem, audit, solve
from matcher_fairseq.solvers.kinds import AboutRun
from matcher_fairseq.solvers.revision import under_rules


@pytest.fixture(autouse=True)
def as_large(monkeypatch):
    monkeypatch.setattr(under_rules, "MOST_PAIRS_SOLVED_EXACTLY", 0)


def at_least(bound, members):
    return {"name": f"from {members[0]}", "comparator": ">=", "bound": bound, "members": members}


def is_proved(result):
    return AboutRun.UNPROVED not in [notice.kind for notice in result.notices]


def seniors_short(senior_reviews, *, least=1, demand=3, groups=(), **rules):
    """Return 230 papers, with juniors to spare, and 60 seniors who give so many reviews."""
    maximums = np.full(200, 8)
    maximums[:60] = np.bincount(np.arange(senior_reviews) % 60)
    groups = [at_least(least, list(range(60))), *groups]
    scores = np.random.default_rng(0).random((230, 200))
    return Problem(scores, demand, maximums, attribute_constraints=groups, **rules)


@pytest.mark.parametrize(
    ("reviews", "least", "demand", "seats"),
    [(227, 1, 3, 681), (454, 2, 3, 681), (455, 2, 4, 909), (686, 3, 4, 914)],
)
def test_only_the_papers_without_their_seniors_go_short(reviews, least, demand, seats):
    problem = seniors_short(reviews, least=least, demand=demand)
    result = solve(problem, partial=True)
    assert len(result.pairs) == seats
    assert is_proved(result)
    assert audit(problem, result, partial=True, optimum=False).valid


@pytest.mark.parametrize(
    "rules",
    [
        {"institutions": np.arange(200) % 23},
        {"authors": np.eye(230, 200, k=-7) + np.eye(230, 200, k=30)},
        {"groups": [at_least(1, list(range(30, 130)))]},
        {"groups": [at_least(1, list(range(171, 200)))]},
    ],
    ids=["institutions", "reciprocity", "a crossing group", "another group"],
)
def test_other_rules_cost_no_further_seat(rules):
    problem = seniors_short(227, **rules)
    result = solve(problem, partial=True)
    assert len(result.pairs) == 681
    assert audit(problem, result, partial=True, optimum=False).valid


@pytest.mark.parametrize("least", [1, 2])
def test_the_papers_that_could_score_the_least_are_those_that_go_without(least):
    quality = np.random.default_rng(0).permutation(8) + 1.0
    maximums = [3 * least] * 2 + [8] * 4
    rules = [at_least(least, [0, 1])]
    problem = Problem(np.outer(quality, np.ones(6)), 3, maximums, attribute_constraints=rules)
    served = solve(problem, partial=True).to_matrix().any(axis=1)
    assert sorted(quality[~served]) == [1, 2]


def test_two_short_groups_leave_the_same_papers_without():
    result = solve(seniors_short(227, groups=[at_least(1, list(range(172, 200)))]), partial=True)
    assert len(result.pairs) == 3 * 28 * 8


def revision_after_dropouts(seed, least):
    """Return a venue in which some seniors have left, and the assignment from before that."""
    rng = np.random.default_rng(seed)
    shape = (12, 18)
    demands = rng.integers(least + 1, least + 3, 12) if seed % 2 else np.full(12, least + 2)
    maximums = np.where(np.arange(18) < 7, 2 * least, 5)
    venue = plain_venue(rng.random(shape), demands, maximums, conflicts=rng.random(shape) < 0.15)
    rules = {
        "attribute_constraints": [at_least(least, list(range(7)))],
        "institutions": [[]] * 18,
        "max_per_institution": 1,
        "authors": None,
    }
    previous = solve(venue.problem(**rules), partial=True).to_matrix()
    venue.maximums[rng.permutation(7)[:2]] = 0
    return RuledVenue(venue, rules), previous


@pytest.mark.slow
@pytest.mark.parametrize("least", [1, 2])
def test_a_revision_fills_the_most_seats_with_the_fewest_changes(least):
    proved = 0
    for seed in range(16):
        ruled, previous = revision_after_dropouts(seed, least)
        result = solve(ruled.venue.problem(**ruled.rules), previous=previous, partial=True)
        program = programs.WishProgram(ruled, partial=True)
        assert len(result.pairs) == program.hold_most_seats(), f"seed {seed}"
        for level in reversed(range(1, ruled.venue.demands.max())):
            program.hold_least_shortfall_beyond(level)
        most_kept = program.hold_most_kept(previous)
        kept = (result.to_matrix() & previous).sum()
        assert kept >= most_kept - (0 if least == 1 else 1), f"seed {seed}"
        proved += is_proved(result)
    assert proved == 16 or least > 1


def with_duties_and_regions(seed, *, has_dropout):
    """Return a venue whose seniors are just short, and whose other rules cross that one."""
    rng = np.random.default_rng(seed)
    maximums = np.where(np.arange(30) < 8, 6, 8)
    minimums = rng.integers(0, 7, 30)
    if has_dropout:
        maximums[0] = minimums[0] = 0
    return Problem(
        rng.random((50, 30)),
        3,
        maximums,
        min_papers=minimums,
        attribute_constraints=[at_least(1, list(range(8)))],
        institutions=np.arange(30) % 4,
    )


@pytest.mark.slow
def test_the_integer_program_wins_back_pairs_that_the_search_had_moved(monkeypatch):
    saved = []
    for seed in range(6):
        previous = solve(with_duties_and_regions(seed, has_dropout=False), partial=True).to_matrix()
        problem = with_duties_and_regions(seed, has_dropout=True)
        kept = []
        for most_pairs in (0, 25_000):
            monkeypatch.setattr(under_rules, "MOST_PAIRS_NEARBY", most_pairs)
            result = solve(problem, previous=previous, partial=True)
            assert audit(problem, result, partial=True, optimum=False).valid
            assert len(result.pairs) == 3 * 7 * 6
            kept.append((result.to_matrix() & previous).sum())
        saved.append(kept[1] - kept[0])
    assert min(saved) >= 0
    assert sum(saved) > 0
