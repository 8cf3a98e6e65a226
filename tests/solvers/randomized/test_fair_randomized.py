"""FairRandomized as a whole: its results, its one draw, its seed and what it reports."""

import logging
from collections import Counter
from unittest.mock import Mock

import naive
import numpy as np
import programs
import pytest
import workloads
from limited_venues import available_in, default_score_for, limited_venue, logged_notices
from ruled import ruled_venue
from venues import contested_venue, encoder_of, plain_venue, real_venue

from matcher_fairseq import (
    FairRandomized,
    InputError,
    Problem,
    SolverException,
    SolverFailedError,
    solve,
)
from matcher_fairseq.kernels.rows import by_paper, by_reviewer, eligible
from matcher_fairseq.problem.variants import with_draw
from matcher_fairseq.solvers.alternates import alternates
from matcher_fairseq.solvers.kinds import AboutRun, GaveUp, Refused
from matcher_fairseq.solvers.randomized import drawing


def check_kernels_see(rows, expected, case):
    """Check that the kernels find just the expected cells eligible, in every row."""
    for row, flags in enumerate(expected):
        columns, _ = eligible(rows, row)
        assert columns.tolist() == np.flatnonzero(flags).tolist(), f"{case}, row {row}"


def test_a_valid_assignment_from_the_available_pairs_which_the_kernels_agree_on():
    solved = 0
    for seed in range(150):
        limited = limited_venue(seed)
        if limited.best_total is None:
            continue
        venue = limited.venue
        problem = limited.problem(default_score_for(seed))
        result = solve(problem, "FairRandomized", seed=seed)
        available = available_in(result)
        case = f"seed {seed}"
        assert venue.is_valid(result.to_matrix()), case
        assert result.problem.draw is None, case
        assert (available | venue.forced)[result.to_matrix()].all(), case
        assert result.wef1_violations == len(naive.violations(venue, result.reviewers)), case

        drawn = with_draw(problem, result.draw)
        usable = available & ((venue.scores != 0) | problem.allow_zero_scores)
        check_kernels_see(by_paper(drawn), usable, f"{case}, by paper")
        check_kernels_see(by_reviewer(drawn), usable.T, f"{case}, by reviewer")
        solved += 1
    assert solved > 40


@pytest.mark.slow
def test_under_rules_one_draw_is_made_and_its_failure_is_not_no_solution(monkeypatch, caplog):
    limit = 0.8
    draw_lots = Mock(wraps=drawing.draw_lots)
    monkeypatch.setattr(drawing, "draw_lots", draw_lots)
    outcomes = Counter()
    for seed in range(150):
        ruled = ruled_venue(seed)
        problem = ruled.venue.problem(probability_limits=limit, **ruled.rules)
        secret = 10**30 + seed
        case = f"seed {seed}"
        draw_lots.reset_mock()
        try:
            matrix = solve(problem, "FairRandomized", seed=secret).to_matrix()
        except SolverException:
            if ruled.is_feasible():
                assert ruled.best_total(limit) is None, case
            outcomes["none"] += 1
        except SolverFailedError as error:
            assert ruled.is_feasible(), case
            assert error.kind is GaveUp.DRAW_FAILED, case
            assert "Do not draw again" in str(error), case
            assert str(secret) in caplog.text, case
            assert str(secret) not in str(error), case
            assert str(secret) not in repr(error.notice), case
            outcomes["unlucky"] += 1
        else:
            assert ruled.venue.is_valid(matrix), case
            assert ruled.keeps_rules(matrix), case
            outcomes["solved"] += 1
        assert draw_lots.call_count <= 1, case
    assert set(outcomes) == {"solved", "none", "unlucky"}


def test_revisions_shortages_and_even_loads_add_only_pairs_that_were_drawn():
    limit = 0.6
    runs = 40
    short_runs = 0
    for seed in range(runs):
        venue = contested_venue(seed, reviewers=12)
        venue.minimums[:] = 0
        before = solve(venue.problem(), partial=True).to_matrix()
        venue.maximums[0] = 0  # this reviewer drops out
        problem = venue.problem(probability_limits=limit)
        # The other wishes do not change the draw.
        drawn = available_in(
            solve(problem, "FairRandomized", partial=True, seed=seed, previous=before)
        )
        result = solve(
            problem,
            "FairRandomized",
            partial=True,
            seed=seed,
            previous=before,
            extra_changes=2,
            even_loads=seed % 2,
        )
        case = f"seed {seed}"
        assert (drawn | before)[result.to_matrix()].all(), case
        assert result.loads[0] == 0, case
        if result.unfilled:
            assert programs.best_total(venue, np.where(before, 1, limit)) is None, case
            short_runs += 1
    assert short_runs > 0
    assert short_runs < runs


def test_plra_refuses_later_changes_and_names_the_solver_that_makes_them():
    problem = contested_venue(39, reviewers=12).problem(probability_limits=0.6)
    with pytest.raises(InputError, match="FairRandomized can") as caught:
        solve(problem, "PLRA", partial=True)
    assert caught.value.kind is Refused.LATER_CHANGES


def test_a_removed_pair_is_no_alternate():
    problem = Problem([[0.9, 0.8, 0.7, 0.6]], demands=1, max_papers=1, probability_limits=0.5)
    for seed in range(20):
        revised = solve(problem, "FairRandomized", seed=seed, previous=[[0, 1]])
        its_alternates = alternates(revised, 3)[0]
        assert available_in(revised)[0, its_alternates].all(), f"seed {seed}"
        assert not {0, 1} & set(its_alternates), f"seed {seed}"


def test_a_negative_total_below_the_best_is_less_than_all_of_it():
    scores = -np.random.default_rng(0).random((4, 7))
    encoder = encoder_of(scores, prob_limit_matrix=np.full(scores.shape, 0.4))
    solver = FairRandomized([0] * 7, [2] * 7, [2] * 4, encoder, seed=0)
    solver.solve()
    assert solver.get_fraction_of_opt() < 1


@pytest.mark.parametrize("scale", [1, 0])
def test_the_seed_is_long_and_repeats_the_run(scale):
    scores, _ = workloads.dense(20, 30)
    problem = Problem(scale * scores, demands=3, max_papers=4, probability_limits=0.5)
    first = solve(problem, "FairRandomized")
    second = solve(problem, "FairRandomized")
    repeated = solve(problem, "FairRandomized", seed=first.seed)
    assert first.seed > 2**96
    assert second.reviewers != first.reviewers
    assert repeated.reviewers == first.reviewers
    assert f"{first.seed}; keep it secret" in str(first)
    assert first.marginals is None
    assert str(first.seed) not in repr(first)
    assert not first.warnings

    with_short_seed = solve(problem, "FairRandomized", seed=2026)
    assert with_short_seed.notices[0].kind is AboutRun.GUESSABLE_SEED


def one_paper_with_half_chances():
    return Problem([[4.0, 2, 1]], demands=1, max_papers=1, probability_limits=0.5)


def test_the_summary_gives_the_price_of_the_limits():
    summary = str(solve(one_paper_with_half_chances(), "FairRandomized"))
    price = (
        "0.5 on every pair; the best total is 4 without them, and on average 3 within them, 25.00%"
    )
    assert price in summary


def test_another_solver_warns_of_the_limits_and_names_this_one():
    result = solve(one_paper_with_half_chances())
    assert result.notices[0].kind is AboutRun.LIMITS_IGNORED
    assert result.notices[0].facts["pairs"] == 3
    assert "FairRandomized" in result.warnings[0]


def test_a_draw_without_limits_gets_a_warning():
    result = solve(Problem([[4.0, 2]], demands=1, max_papers=1), "FairRandomized")
    assert result.notices[0].kind is AboutRun.NO_LIMITS


def as_matchers_class(limits, **keywords):
    """Return the solver with the matcher's interface, for one paper and four reviewers."""
    encoder = encoder_of([[4.0, 2, 1, 9]], prob_limit_matrix=np.array([limits], float))
    return FairRandomized([0] * 4, [1] * 4, [1], encoder, **keywords)


def test_the_class_takes_the_matchers_matrix(caplog):
    caplog.set_level(logging.WARNING)
    outcomes = set()
    for _ in range(40):
        solver = as_matchers_class(limits=[0.5, 0.5, 0.5, 0])
        reviewer = int(solver.solve().argmax())
        outcomes.add((reviewer, solver.get_fraction_of_opt()))
    assert outcomes == {(0, 1), (1, 0.5)}
    assert not caplog.text


def test_the_class_warns_of_a_fixed_seed(caplog):
    as_matchers_class(limits=[0.5, 0.5, 0.5, 0], seed=2**100).solve()
    assert logged_notices(caplog, AboutRun.FIXED_SEED)


def test_the_class_refuses_a_limit_above_one():
    with pytest.raises(InputError, match="is 50"):
        as_matchers_class(limits=[50, 50, 50, 50])


@pytest.mark.parametrize("name", ["midl", "csconf3", "aamas2021_pc", "workshop"])
def test_half_a_chance_costs_no_envy_and_under_one_percent_more(name):
    if name == "workshop":
        scores, conflicts = workloads.dense(600, 320)
        venue = plain_venue(scores, demands=3, maximums=6, conflicts=conflicts)
    else:
        venue = real_venue(name)
    problem = venue.problem(probability_limits=0.5)
    for seed in range(3):
        result = solve(problem, "FairRandomized", seed=seed)
        assert result.wef1, f"seed {seed}"
        assert result.welfare >= 0.99 * result.draw.expected, f"seed {seed}"
