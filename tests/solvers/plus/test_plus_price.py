"""FairSequencePlus under rules and with diversity, and what its summary says that they cost."""

import numpy as np
import pytest
import workloads
from ruled import nested_venue, ruled_venue

from matcher_fairseq import Problem, SolverFailedError, audit, solve
from matcher_fairseq.assignment import Note
from matcher_fairseq.messages.notices import Notice, Remedy
from matcher_fairseq.solvers import optimum as best_total
from matcher_fairseq.solvers.kinds import AboutRun, GaveUp
from matcher_fairseq.solvers.plus import fair_sequence_plus, start
from matcher_fairseq.solvers.plus.tuning import Tuning
from matcher_fairseq.solvers.run import Run
from matcher_fairseq.solvers.verification import verified

PLUS = "FairSequencePlus"
ROUNDING = 1e-6
REVIEWERS = 100
REGIONS = [None if reviewer % 7 == 0 else f"region {reviewer % 3}" for reviewer in range(REVIEWERS)]


def venue(**more):
    """Return a simulated venue whose papers compete for reviewers."""
    scores, conflicts = workloads.dense(150, REVIEWERS)
    return Problem(scores, demands=3, max_papers=5, conflicts=conflicts, **more)


def with_every_rule(**more):
    rng = np.random.default_rng(0)
    senior = {"name": "Senior", "comparator": ">=", "bound": 1, "members": range(0, REVIEWERS, 2)}
    return venue(
        attribute_constraints=[senior],
        institutions=[reviewer // 3 for reviewer in range(REVIEWERS)],
        keep_apart=rng.random((REVIEWERS, REVIEWERS)) < 0.02,
        diversity=REGIONS,
        **more,
    )


def facts_of(result, kind):
    (notice,) = [each for each in (*result.notes, *result.notices) if each.kind is kind]
    return notice.facts


@pytest.fixture(params=["small", "large"])
def _either_size(request, monkeypatch):
    """Run the test a second time by the steps that large venues take."""
    if request.param == "large":
        monkeypatch.setattr(best_total, "LARGE_FROM_SEATS", 0)


@pytest.mark.slow
@pytest.mark.usefixtures("_either_size")
@pytest.mark.parametrize("make_venue", [nested_venue, ruled_venue])
def test_the_price_adds_up_and_its_optimum_is_never_too_low(make_venue):
    checked = 0
    for seed in range(90):
        ruled = make_venue(seed)
        optimum = ruled.best_total(whole=True)
        if optimum is None or not ruled.venue.scores.any():
            continue
        labels = [reviewer % 3 for reviewer in range(len(ruled.venue.maximums))]
        problem = ruled.venue.problem(diversity=labels if seed % 2 else None, **ruled.rules)
        result = solve(problem, PLUS)
        rival = solve(problem)
        price = facts_of(result, Note.PRICE)
        case = f"seed {seed}"
        assert ruled.keeps_rules(result.to_matrix()), case
        assert result.welfare >= rival.welfare - ROUNDING, case
        assert (result.min_score or 0) >= (rival.min_score or 0) - ROUNDING, case
        assert result.wef1_violations <= rival.wef1_violations, case
        assert price["optimum"] >= optimum - ROUNDING, case
        assert not price["is_exact"] or price["optimum"] == pytest.approx(optimum), case
        lost = price["optimum"] - result.welfare
        assert sum(price["parts"].values()) == pytest.approx(lost, abs=ROUNDING), case
        assert min(price["parts"].values()) >= -ROUNDING, case
        checked += 1
    assert checked > 15


def test_the_summary_gives_the_share_that_the_audit_finds():
    problem = venue()
    result = solve(problem, PLUS)
    assert f"{audit(problem, result).share_of_optimum:.2%} of the best possible total" in str(
        result
    )
    assert facts_of(result, Note.PRICE)["parts"]["low papers"] > 0


def test_without_a_budget_all_of_the_price_goes_to_envy():
    parts = facts_of(solve(venue(), PLUS, fairness_budget=0), Note.PRICE)["parts"]
    assert parts["low papers"] == 0
    assert parts["envy"] > 0


def test_a_revision_says_what_its_optimum_keeps():
    earlier = solve(venue())
    revised = solve(venue(), PLUS, previous=earlier)
    assert "of the best possible total with the kept pairs" in str(revised)


@pytest.mark.parametrize(("envious", "budget"), [(False, 0.004), (True, 0.0095)])
def test_the_default_budget_has_two_sizes(envious, budget):
    problem = venue() if envious else Problem(np.random.default_rng(0).random((150, 100)), 3, 5)
    by_default = solve(problem, PLUS)
    assert by_default.reviewers == solve(problem, PLUS, fairness_budget=100 * budget).reviewers


@pytest.mark.usefixtures("_either_size")
@pytest.mark.parametrize(("solver", "limit"), [(PLUS, None), ("FairRandomized", 0.8)])
def test_diversity_rises_under_every_rule_and_the_summary_says_at_what_cost(solver, limit):
    problem = with_every_rule(probability_limits=limit)
    result = solve(problem, solver, seed=0)
    unrewarded = solve(
        with_every_rule(probability_limits=limit, diversity_reward=0), solver, seed=0
    )
    figures = audit(problem, result).to_dict()
    assert result.wef1
    assert figures["coauthors_together"] == 0
    assert figures["diversity"] > facts_of(unrewarded, Note.DIVERSITY)["diversity"] + 0.03
    assert facts_of(result, Note.DIVERSITY)["diversity"] == figures["diversity"]
    assert facts_of(result, Note.PRICE)["parts"]["diversity"] > 0
    assert facts_of(unrewarded, Note.PRICE)["parts"]["diversity"] == 0


@pytest.mark.parametrize(("solver", "limit"), [(PLUS, None), ("FairRandomized", 0.8)])
def test_an_auction_on_a_second_thread_changes_nothing(monkeypatch, solver, limit):
    monkeypatch.setattr(best_total, "LARGE_FROM_SEATS", 0)
    problem = with_every_rule(probability_limits=limit)
    on_one_thread = solve(problem, solver, seed=0, threads=1)
    assert solve(problem, solver, seed=0, threads=2).reviewers == on_one_thread.reviewers


def test_a_reward_that_would_cost_fair_sequences_total_is_lowered():
    problem = venue(diversity=REGIONS, diversity_reward=100)
    result = solve(problem, PLUS)
    facts = facts_of(result, Note.DIVERSITY)
    assert result.wef1
    assert result.welfare >= solve(problem).welfare
    assert facts["reward"] < 100
    assert facts["diversity"] > facts["without_reward"] + 0.1


@pytest.mark.parametrize("solver", ["FairSequence", "GRRR", "TPMS"])
def test_the_other_solvers_say_that_they_do_not_pursue_diversity(solver):
    result = solve(venue(diversity=REGIONS), solver, sample_size=3 if solver == "GRRR" else None)
    assert facts_of(result, AboutRun.DIVERSITY_IGNORED)["solver"] == solver


def test_where_fair_sequence_gives_up_an_auction_stands_in(monkeypatch):
    def give_up(problem, options):
        raise SolverFailedError(Notice(GaveUp.UNDER_RULES, "It gave up."))

    monkeypatch.setattr(start, "fair_sequence", give_up)
    assert solve(with_every_rule(), PLUS).wef1


@pytest.mark.parametrize(("work", "may_help"), [(1e-6, True), (1e6, False)])
def test_where_envy_remains_the_warning_says_whether_more_time_may_help(work, may_help):
    conflicts = [[1, 1, 0, 0], [0, 0, 0, 0]]  # the first paper must envy the second
    problem = Problem([[9, 9, 1, 1], [5, 4, 7, 6]], demands=2, max_papers=1, conflicts=conflicts)
    found = fair_sequence_plus(problem, Run(), Tuning(work_on_envy=work))
    (warning,) = verified(problem, PLUS, found, Run()).notices
    assert warning.facts["time_may_help"] is may_help
    assert (warning.remedy is Remedy.GIVE_MORE_TIME) is may_help


def test_extra_changes_never_bring_the_price_above_the_optimum():
    changed = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        problem = Problem(rng.random((8, 8)), demands=2, max_papers=2)
        previous = [[paper, (paper + 1) % 8] for paper in range(8)]
        result = solve(problem, PLUS, previous=previous, extra_changes=6)
        still_kept = result.to_matrix() & (solve(problem, previous=previous).to_matrix())
        around_kept = Problem(problem.scores.matrix, demands=2, max_papers=2, forced=still_kept)
        for note in result.notes:
            if note.kind is Note.PRICE:
                optimum = solve(around_kept, "TPMS").welfare
                assert note.facts["optimum"] == pytest.approx(optimum), f"seed {seed}"
                lost = sum(note.facts["parts"].values())
                assert lost == pytest.approx(optimum - result.welfare, abs=1e-9), f"seed {seed}"
                changed += still_kept.sum() < 16
    assert changed > 5
