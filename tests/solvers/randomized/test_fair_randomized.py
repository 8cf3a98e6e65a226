import logging
import re
from collections import Counter
from contextlib import suppress

import naive
import numpy as np
import programs
import pytest
import workloads
from ruled import ruled_venue
from scipy.optimize import minimize
from scipy.sparse import coo_array
from venues import awkward_venue, contested_venue, encoder_of, plain_venue, real_venue

from matcher_fairseq import (
    FairRandomized,
    InputError,
    Problem,
    SolverException,
    SolverFailedError,
    solve,
)
from matcher_fairseq.kernels.rows import by_paper, by_reviewer, eligible
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.problem.variants import with_draw
from matcher_fairseq.solvers.alternates import alternates
from matcher_fairseq.solvers.randomized import drawing
from matcher_fairseq.solvers.randomized.rounding import rounded

LEVELS = (0.25, 1 / 3, 0.37, 0.5, 0.8, 1)


def limited_venue(seed):
    """With one limit, or one for each pair; the limits as given, and as a matrix."""
    venue, rng = awkward_venue(seed, papers=12, reviewers=30), np.random.default_rng([seed, 2])
    if seed % 3 == 0:
        limit = LEVELS[seed // 3 % len(LEVELS)]
        return venue, limit, np.full(venue.scores.shape, limit)
    limits = rng.choice((0, *LEVELS, 1, 1, 0.123456789), venue.scores.shape)
    limits[venue.forced & (limits == 0)] = 0.1
    venue.conflicts = venue.conflicts | (limits == 0)
    cells = np.nonzero(limits < 1)
    return (
        venue,
        limits if seed % 3 == 1 else coo_array((limits[cells], cells), limits.shape),
        limits,
    )


def available_in(result):
    return np.array([result.draw.available.row(p) for p in range(result.problem.shape[0])])


def within_sampling_error(counts, chances, runs):
    """How far above its chance each frequency is, in units of five standard errors."""
    return (counts / runs - chances) / (5 * np.sqrt(chances * (1 - chances) / runs) + 1e-9)


def test_the_fractional_total_equals_a_linear_programs_and_none_is_claimed_only_without_one():
    outcomes = Counter()
    for seed in range(400):
        venue, given, limits = limited_venue(seed)
        problem = venue.problem([None, 0, 0.5][seed // 2 % 3], probability_limits=given)
        best = programs.best_total(venue, limits)
        if best is None:
            with pytest.raises(SolverException) as caught:
                solve(problem, "PLRA")
            outcomes[venue.is_feasible(), "the min papers" in str(caught.value)] += 1
            continue
        result = solve(problem, "PLRA", seed=seed)
        x = result.marginals.toarray()
        assert venue.is_valid(result.to_matrix()) and x[result.to_matrix()].all(), seed
        assert (x * venue.scores).sum() == pytest.approx(best, abs=1e-6), seed
        assert (x <= venue.forced + venue.eligible * limits + 1e-15).all(), seed
        assert x.sum(axis=1) == pytest.approx(venue.demands)
        outcomes["solved"] += 1
    assert outcomes["solved"] > 100
    assert outcomes[True, False] > 5
    assert outcomes[True, True] > 5


@pytest.mark.parametrize("seed", range(4))
def test_rounding_keeps_each_chance_and_moves_each_total_by_less_than_one(seed):
    rng, whole, runs = np.random.default_rng(seed), [2, 3, 10, 997][seed], 3000
    amounts = rng.integers(0, whole + 1, (7, 9))
    pairs, scores = Pairs.where_nonzero(amounts), rng.random(np.count_nonzero(amounts))
    samples = np.zeros((runs, *amounts.shape))
    for sample in samples:
        sample[amounts > 0] = rounded(pairs, amounts[amounts > 0], whole, scores, rng)
    assert np.abs(within_sampling_error(samples.sum(axis=0), amounts / whole, runs)).max() < 1
    for axis in (0, 1):
        assert np.abs(samples.sum(axis=axis + 1) - amounts.sum(axis=axis) / whole).max() < 1


def awkward_but_solvable():
    rng = np.random.default_rng(3)
    venue = plain_venue(rng.random((4, 9)) ** 3 + rng.random(9), [2, 1, 3, 2], 2, [1] + [0] * 8)
    venue.conflicts[0, 2] = venue.forced[2, 3] = True
    limits = rng.choice([0.2, 0.5, 0.5, 0.5, 0.9, 1], (4, 9))
    return venue, venue.problem(probability_limits=limits), venue.forced + venue.eligible * limits


def test_each_pair_is_available_with_exactly_its_limit_and_in_the_sample_with_its_fraction():
    (venue, problem, limits), runs = awkward_but_solvable(), 4000
    x = solve(problem, "PLRA").marginals.toarray() * ~venue.forced
    pairs, amounts = Pairs.where_nonzero(x), np.rint(x[x > 0] * 10).astype(np.int64)
    sampled, available = np.zeros((2, *x.shape))
    for seed in range(runs):
        sample, _, drawn = drawing._by_lot(problem, pairs, amounts, 10, seed)
        sampled[sample.rows, sample.columns] += 1
        available += np.array([drawn.row(paper) for paper in range(len(x))]) | venue.forced
    assert np.abs(within_sampling_error(sampled, x + venue.forced, runs)).max() < 1
    assert np.abs(within_sampling_error(available, limits, runs)).max() < 1


@pytest.mark.slow
def test_no_pair_is_assigned_or_an_alternate_more_often_than_its_limit():
    (venue, problem, limits), runs = awkward_but_solvable(), 1000
    counts = np.zeros(problem.shape)
    for seed in range(runs):
        result = solve(problem, "FairRandomized", seed=seed, fairness_budget=0)
        assert venue.is_valid(result.to_matrix())
        for paper, spare in enumerate(alternates(result, 2)):
            counts[paper, spare + result.reviewers[paper]] += 1
    assert within_sampling_error(counts, limits, runs).max() < 1
    assert (counts / runs > 0.9 * limits)[limits < 1].any(), "the limits bind"


def test_a_valid_assignment_from_the_available_pairs_which_the_kernels_agree_on():
    solved = 0
    for seed in range(150):
        venue, given, limits = limited_venue(seed)
        if programs.best_total(venue, limits) is not None:
            problem = venue.problem([None, 0, 0.5][seed // 2 % 3], probability_limits=given)
            result = solve(problem, "FairRandomized", seed=seed)
            available, drawn = available_in(result), with_draw(problem, result.draw)
            assert venue.is_valid(result.to_matrix())
            assert result.problem.draw is None
            assert (available | venue.forced)[result.to_matrix()].all()
            assert result.wef1_violations == len(naive.violations(venue, result.reviewers))
            usable = available & ((venue.scores != 0) | problem.allow_zero_scores)
            for rows, expected in ((by_paper(drawn), usable), (by_reviewer(drawn), usable.T)):
                for row, flags in enumerate(expected):
                    assert eligible(rows, row)[0].tolist() == np.flatnonzero(flags).tolist()
            solved += 1
    assert solved > 40


def test_limits_that_are_too_low_name_the_papers_and_the_smallest_that_would_do():
    scores = np.ones((3, 12))
    scores[1, 9:] = 0
    problem = Problem(scores, 3, 3, allow_zero_scores=False, papers="abc", probability_limits=0.3)
    with pytest.raises(SolverException, match=r"demand of paper b .* by 0.3 .* is 0.3334\."):
        solve(problem, "FairRandomized")
    exact = Problem(scores, 3, 3, allow_zero_scores=False, probability_limits=1 / 3)
    assert solve(exact, "PLRA").marginals[[1], :9].toarray() == pytest.approx(1 / 3)


def test_the_smallest_limit_is_the_smallest():
    named = 0
    for seed in range(300):
        venue, given, limits = limited_venue(seed)
        if venue.is_feasible() and programs.best_total(venue, limits) is None:
            with pytest.raises(SolverException) as caught:
                solve(venue.problem(probability_limits=given), "PLRA")
            limit = float(re.search(r"smallest limit.* is (\S+)\. ", str(caught.value))[1])
            assert programs.best_total(venue, limit) is not None, seed
            assert programs.best_total(venue, limit * 0.998) is None, seed
            named += 1
    assert named > 20


def test_a_paper_with_low_limits_gets_more_pairs_than_the_usual_few():
    scores, limits = np.random.default_rng(0).random((5, 400)), np.ones((5, 400))
    limits[2], scores[0, 0] = 0.01, -1e12
    venue = plain_venue(scores, 3, 1)
    x = solve(venue.problem(probability_limits=limits), "PLRA").marginals.toarray()
    assert (x * scores).sum() == pytest.approx(programs.best_total(venue, limits))


@pytest.mark.parametrize(("seed", "limit", "strength"), [(0, 1, 0.5), (1, 0.6, 1), (2, 0.9, 0.1)])
def test_the_perturbed_objective_is_near_a_quadratic_programs(seed, limit, strength):
    venue = plain_venue(np.random.default_rng(seed).random((4, 12)), 2, 1)
    scores = venue.scores.ravel()

    def loss(x):
        return -scores @ (x - strength * x * x)

    limits = programs.constraints(venue)
    best = minimize(loss, np.full(48, 1 / 6), bounds=[(0, limit)] * 48, constraints=limits).fun
    result = solve(venue.problem(probability_limits=limit), "PLRA", perturbation=strength)
    assert loss(result.marginals.toarray().ravel()) == pytest.approx(best, rel=0.005)
    assert venue.is_valid(result.to_matrix())
    assert f"perturbed by {strength}" in result.method


@pytest.mark.slow
def test_under_rules_one_draw_is_made_and_its_failure_is_not_no_solution(monkeypatch, caplog):
    outcomes, draws, by_lot = Counter(), [], drawing._by_lot
    monkeypatch.setattr(drawing, "_by_lot", lambda *args: draws.append(1) or by_lot(*args))
    for seed in range(150):
        ruled, secret = ruled_venue(seed), 10**30 + seed
        problem = ruled.venue.problem(probability_limits=0.8, **ruled.rules)
        draws.clear()
        try:
            matrix = solve(problem, "FairRandomized", seed=secret).to_matrix()
            assert ruled.venue.is_valid(matrix)
            assert ruled.keeps_rules(matrix)
            outcomes["solved"] += 1
        except SolverException:
            assert not ruled.is_feasible() or programs.best_total(ruled.venue, 0.8) is None, seed
            outcomes["none"] += 1
        except SolverFailedError as error:
            assert ruled.is_feasible() and "Do not draw again" in str(error), seed
            assert str(secret) in caplog.text
            assert str(secret) not in str(error)
            outcomes["unlucky"] += 1
        assert len(draws) <= 1
    assert len(outcomes) == 3, outcomes


def test_revisions_shortages_and_even_loads_add_only_pairs_that_were_drawn():
    short = 0
    for seed in range(40):
        venue = contested_venue(seed, reviewers=12)
        venue.minimums[:] = 0
        before = solve(venue.problem(), partial=True).to_matrix()
        venue.maximums[0] = 0
        problem, wishes = venue.problem(probability_limits=0.6), {"partial": True, "seed": seed}
        drawn = available_in(solve(problem, "FairRandomized", **wishes))
        wishes |= {"previous": before, "extra_changes": 2, "even_loads": seed % 2}
        result = solve(problem, "FairRandomized", **wishes)
        assert (drawn | before)[result.to_matrix()].all()
        assert not result.loads[0]
        assert not result.unfilled or programs.best_total(venue, 0.6) is None
        short += bool(result.unfilled)
    assert 0 < short < 40
    with pytest.raises(InputError, match="FairRandomized can"):
        solve(problem, "PLRA", partial=True)


def test_with_seats_left_open_the_minimums_come_first():
    outcomes = Counter()
    for seed in range(150):
        venue, limit = awkward_venue(seed), LEVELS[seed % 4 + 2]
        venue.demands += 1
        problem, most = venue.problem(probability_limits=limit), programs.most_seats(venue, limit)
        if most is None:
            with pytest.raises(SolverException):
                solve(problem, "FairRandomized", partial=True, seed=seed)
        else:
            result = solve(problem, "FairRandomized", partial=True, seed=seed)
            assert result.draw.marginals.values.sum() == pytest.approx(most), seed
            assert (result.loads >= venue.effective_minimums).all()
        outcomes[most is None, bool(venue.effective_minimums.any())] += 1
    assert outcomes[True, True] > 10
    assert outcomes[False, True] > 10


def test_a_second_round_with_the_first_rounds_seed_keeps_the_cap():
    scores = [[0.01, 0.23, 0.38, 0.01, 0.2], [1, 0.8, 0.13, 0.24, 0.78]]
    added, draws = np.zeros((2, 5)), 150
    for seed in range(draws):
        first = solve(Problem(scores, 1, 2, probability_limits=0.5), "FairRandomized", seed=seed)
        kept = first.to_matrix()
        second = Problem(scores, 2, 2, forced=kept, probability_limits=0.5)
        added += solve(second, "FairRandomized", seed=seed).to_matrix() & ~kept
    assert added.max() / draws < 0.5 + 3 * 0.5 / draws**0.5


def test_a_removed_pair_is_an_alternate_only_if_it_was_drawn():
    problem = Problem([[0.9, 0.8, 0.7, 0.6]], 1, 1, probability_limits=0.5)
    for seed in range(20):
        drawn = available_in(solve(problem, "FairRandomized", seed=seed))
        revised = solve(problem, "FairRandomized", seed=seed, previous=[[0, 1]])
        assert drawn[0, alternates(revised, 3)[0]].all()


@pytest.mark.parametrize("reviewers", [3, 17, 64, 1009])
def test_a_limit_that_is_just_enough_is_met(reviewers):
    scores = 1 + np.random.default_rng(0).random((2, reviewers))
    result = solve(Problem(scores, 1, 2, probability_limits=1 / reviewers), "PLRA")
    assert np.allclose(result.marginals.toarray(), 1 / reviewers)


def test_rounding_a_limit_is_no_proof_that_it_is_too_low():
    limits = np.random.default_rng(0).dirichlet(np.ones(9), 2)
    with pytest.raises(SolverFailedError, match="rounding error"):
        solve(Problem(np.ones((2, 9)), 1, 2, probability_limits=limits), "PLRA")


@pytest.mark.parametrize(("limit", "is_too_low"), [(0.3, True), (0.34, False)])
def test_a_rule_that_only_a_lucky_draw_can_meet_gets_a_warning(caplog, limit, is_too_low):
    rule = {"name": "Senior", "comparator": ">=", "bound": 1, "members": [0, 1, 2]}
    scores = 1 + np.random.default_rng(0).random((2, 12))
    problem = Problem(scores, 2, 2, attribute_constraints=[rule], probability_limits=limit)
    for seed in range(10):
        with suppress(SolverFailedError):
            solve(problem, "FairRandomized", seed=seed)
    assert caplog.text.count("short by 0.2 on average") == 10 * is_too_low
    assert 0 < caplog.text.count("the draw that failed") < 10


def test_a_negative_total_below_the_best_is_less_than_all_of_it():
    scores = -np.random.default_rng(0).random((4, 7))
    encoder = encoder_of(scores, prob_limit_matrix=np.full((4, 7), 0.4))
    solver = FairRandomized([0] * 7, [2] * 7, [2] * 4, encoder, seed=0)
    solver.solve()
    assert solver.get_fraction_of_opt() < 1


@pytest.mark.parametrize("scale", [1, 0])
def test_the_seed_is_long_and_repeats_the_run(scale):
    problem = Problem(scale * workloads.dense(20, 30)[0], 3, 4, probability_limits=0.5)
    first, second = (solve(problem, "FairRandomized") for _ in range(2))
    assert first.seed > 2**96
    assert first.reviewers != second.reviewers
    assert solve(problem, "FairRandomized", seed=first.seed).reviewers == first.reviewers
    assert f"{first.seed}; keep it secret" in str(first)
    assert first.marginals is None
    assert str(first.seed) not in repr(first)
    assert not first.warnings
    assert "guessed" in solve(problem, "FairRandomized", seed=2026).warnings[0]


def test_the_summary_gives_the_price_and_other_solvers_name_this_one():
    problem = Problem([[4.0, 2, 1]], 1, 1, probability_limits=0.5)
    price = (
        "0.5 on every pair; the best total is 4 without them, and on average 3 within them, 25.00%"
    )
    assert price in str(solve(problem, "FairRandomized"))
    assert re.search("on 3 pairs, are not honoured.*FairRandomized", solve(problem).warnings[0])
    assert "nothing caps" in solve(Problem([[4.0, 2]], 1, 1), "FairRandomized").warnings[0]


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (0, r"in \(0, 1\]"),
        (50, r"in \(0, 1\]"),
        (np.nan, r"in \(0, 1\]"),
        ("half", "real numbers"),
        ([0.5, 0.5], "shape"),
        ([[0.5, np.nan]], "paper 0 and reviewer 1 is nan"),
        (coo_array([[-0.5, 0]]), "paper 0 and reviewer 0 is -0.5"),
    ],
)
def test_bad_limits_are_refused(limits, message):
    with pytest.raises(InputError, match=message):
        Problem([[1, 2]], 1, 1, probability_limits=limits)


def test_the_class_takes_the_matchers_matrix_and_warns_of_a_fixed_seed(caplog):
    encoder = encoder_of([[4.0, 2, 1, 9]], prob_limit_matrix=np.array([[0.5, 0.5, 0.5, 0]]))
    with caplog.at_level(logging.WARNING):
        chosen = set()
        for _ in range(40):
            solver = FairRandomized([0] * 4, [1] * 4, [1], encoder)
            chosen.add((int(solver.solve().argmax()), solver.get_fraction_of_opt()))
        assert chosen == {(0, 1), (1, 0.5)}
        assert not caplog.text
        FairRandomized([0] * 4, [1] * 4, [1], encoder, seed=2**100).solve()
    assert "fixed seed" in caplog.text
    encoder.prob_limit_matrix[:] = 50
    with pytest.raises(InputError, match="is 50"):
        FairRandomized([0] * 4, [1] * 4, [1], encoder)


@pytest.mark.parametrize("name", ["midl", "csconf3", "aamas2021_pc", "workshop"])
def test_half_a_chance_costs_no_envy_and_under_one_percent_more(name):
    if name == "workshop":
        scores, conflicts = workloads.dense(600, 320)
        venue = plain_venue(scores, 3, 6, conflicts=conflicts)
    else:
        venue = real_venue(name)
    for seed in range(3):
        result = solve(venue.problem(probability_limits=0.5), "FairRandomized", seed=seed)
        assert result.wef1
        assert result.welfare >= 0.99 * result.draw.expected
