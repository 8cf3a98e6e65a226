import itertools
from pathlib import Path
from types import SimpleNamespace

import naive
import numpy as np
import pytest
import workloads
from datasets import REAL_SETS
from venues import DEMO, awkward_venue, contested_venue, encoder_of, plain_venue, real_venue

from matcher_fairseq import FairSequencePlus, InputError, Problem, SolverException, audit, solve
from matcher_fairseq.solvers.flows.pricing import best_at_prices
from matcher_fairseq.solvers.plus import exchanges as exchanging
from matcher_fairseq.solvers.plus import search
from matcher_fairseq.solvers.plus.aims import Aims
from matcher_fairseq.solvers.plus.exchanges import Exchanges


def assert_guarantees(venue, problem, label=None):
    ours, base = solve(problem, "FairSequencePlus"), solve(problem)
    assert venue.is_valid(ours.to_matrix()), label
    assert ours.welfare >= base.welfare - 1e-9, label
    assert (ours.min_score or 0) >= (base.min_score or 0) - 1e-9, label
    assert (
        len(naive.violations(venue, ours.reviewers)) == ours.wef1_violations <= base.wef1_violations
    )
    return ours


@pytest.mark.parametrize("make", [awkward_venue, contested_venue])
@pytest.mark.slow
def test_never_worse_than_fair_sequence(make):
    exchanged = 0
    for seed in range(300):
        venue = make(seed, papers=12, reviewers=9)
        problem = venue.problem(default=[None, 0, 0.5][seed % 3])
        if venue.is_feasible():
            exchanged += "exchanges" in assert_guarantees(venue, problem, seed).method
        else:
            with pytest.raises(SolverException):
                solve(problem, "FairSequencePlus")
    assert exchanged > 30


def fewest_violations(venue, base):
    options = [
        itertools.combinations(np.flatnonzero(row), k)
        for row, k in zip(venue.eligible, venue.demands, strict=True)
    ]
    counts = []
    for bundles in itertools.product(*map(list, options)):
        totals = [venue.scores[p, list(bundle)].sum() for p, bundle in enumerate(bundles)]
        fits = (
            np.bincount(np.concatenate(bundles), minlength=len(venue.maximums)) <= venue.maximums
        ).all()
        if fits and sum(totals) >= base.welfare - 1e-12 and min(totals) >= base.min_score - 1e-12:
            counts.append(len(naive.violations(venue, bundles)))
    return min(counts)


@pytest.mark.slow
def test_where_fair_sequence_loses_wef1_it_finds_the_fewest_violations_there_are():
    mended = 0
    for seed in range(250):
        rng = np.random.default_rng(seed)
        venue = plain_venue(
            (rng.random((3, 6)) + rng.random(6)) ** 4, 2, 1, conflicts=rng.random((3, 6)) < 0.25
        )
        if venue.is_feasible() and not (base := solve(venue.problem())).wef1:
            ours = solve(venue.problem(), "FairSequencePlus")
            assert ours.wef1_violations == fewest_violations(venue, base), seed
            mended += ours.wef1
    assert mended > 5


@pytest.mark.slow
def test_exchanges_keep_an_exact_count_of_violations():
    for seed in range(150):
        venue = awkward_venue(seed, papers=25, reviewers=14)
        if not venue.is_feasible() or not venue.demands.any() or not venue.scores.any():
            continue
        problem = venue.problem(default=[None, 0, 0.5][seed % 3])
        candidates = best_at_prices(problem, np.zeros(problem.shape[1]), 20)
        exchanges, papers = (
            Exchanges(problem, solve(problem).pair_set, candidates, 1),
            np.flatnonzero(problem.demands),
        )
        nothing = np.full(problem.shape[0], -99.0)
        aims = Aims(nothing, nothing, 0.0, 0.0, level=0.3, steepness=1.0, temperature=0.5)
        exchanges.run(aims, 1000, papers)
        aims = aims._replace(violation_price=0.05, gap_price=0.1, explores=seed % 2 == 0)
        exchanges.run(aims, 3000, papers)
        exchanges.run_long_chains(aims, papers, 0.01)
        bundles = [exchanges.pairs.row(p).tolist() for p in range(problem.shape[0])]
        pairs = np.array(naive.violations(venue, bundles), int).ravel()
        assert (
            exchanges.violation_counts.tolist()
            == np.bincount(pairs, minlength=len(bundles)).tolist()
        )
        assert audit(problem, bundles).valid


@pytest.mark.parametrize(("papers", "reviewers", "demand"), [(4, 4, 1), (300, 200, 2), (7, 60, 3)])
def test_ties_spread_the_load(papers, reviewers, demand):
    encoder = encoder_of(np.full((papers, reviewers), 0.5))
    loads = (
        FairSequencePlus([0] * reviewers, [papers] * reviewers, [demand] * papers, encoder)
        .solve()
        .sum(axis=0)
    )
    assert loads.max() - loads.min() <= (papers * demand % reviewers > 0)


def test_a_chain_of_ties_spreads_the_load():
    assignment = solve(Problem([[1, 0.1, 0.1], [1, 1, 0.1], [0.1, 1, 1]], 1, 3), "FairSequencePlus")
    assert assignment.loads.tolist() == [1, 1, 1]
    assert assignment.welfare == 3


@pytest.mark.parametrize("name", REAL_SETS)
def test_real_data(name):
    venue = real_venue(name)
    found = audit(venue.problem(), assert_guarantees(venue, venue.problem()))
    assert found.share_of_optimum >= 0.995
    assert found.wef1_violations == 0


@pytest.fixture(scope="module")
def workshop():
    scores, conflicts = workloads.dense(600, 320)
    return Problem(scores, 3, 6, conflicts=conflicts)


def test_a_contested_venue_and_the_same_output_again(workshop):
    first, again = (solve(workshop, "FairSequencePlus") for _ in range(2))
    ours = audit(workshop, first)
    assert first.reviewers == again.reviewers
    assert first.wef1
    assert ours.share_of_optimum >= 0.99
    assert ours.lowest_decile_mean >= 1.15 * audit(workshop, solve(workshop)).lowest_decile_mean


@pytest.mark.parametrize("limit", [0.5, 2.5, 12.5, 20.5])
def test_a_time_limit_returns_the_best_so_far(workshop, monkeypatch, limit):
    monkeypatch.setattr(search, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    ours, base = solve(workshop, "FairSequencePlus", time_limit=limit), solve(workshop)
    assert "time limit" in ours.method
    assert ours.wef1
    assert ours.welfare >= base.welfare
    assert ours.min_score >= base.min_score


def test_the_command_line(cli):
    assert "FairSequencePlus" in cli(*DEMO, "--solver", "FairSequencePlus", "--time_limit", 60).out
    assert cli(*DEMO, "--solver", "FairSequencePlus", "--time_limit", 0).code == 2
    with pytest.raises(InputError, match="time limit"):
        solve(Problem([[1]], 1, 1), "FairSequencePlus", time_limit=-1)


def per_review(assignment):
    return np.sort(assignment.paper_scores / assignment.problem.demands)


@pytest.mark.parametrize("name", REAL_SETS)
def test_real_data_reaches_the_bound_and_pr4as_lowest_tenth(name):
    problem = real_venue(name).problem()
    ours, theirs = (audit(problem, solve(problem, s)) for s in ("FairSequencePlus", "PR4A"))
    assert ours.min_score == pytest.approx(ours.min_score_bound)
    assert ours.lowest_decile_mean >= 0.99 * theirs.lowest_decile_mean


def test_the_bound_is_the_least_best_bundle_and_no_assignment_beats_it():
    for seed in range(150):
        venue = awkward_venue(seed)
        if venue.is_feasible() and venue.demands.any() and venue.scores.any():
            problem = venue.problem(default=[None, 0, 0.5][seed % 3])
            usable = venue.eligible & (venue.maximums > venue.forced.sum(axis=0))
            best = [
                row[forced].sum() + sum(sorted(row[free], reverse=True)[: demand - forced.sum()])
                for row, forced, free, demand in zip(
                    venue.scores, venue.forced, usable, venue.demands, strict=True
                )
                if demand
            ]
            ours = solve(problem, "FairSequencePlus")
            assert ours.min_score_bound == pytest.approx(min(best)), seed
            assert audit(problem, ours).min_score_bound == pytest.approx(min(best)), seed
            assert ours.min_score <= min(best) + 1e-9


def test_a_hopeless_paper_does_not_hide_the_next_lowest(workshop):
    scores = workshop.scores.block(slice(0, 600)).copy()
    scores[7] *= 0.01
    problem = Problem(scores, 3, 6, conflicts=workshop.conflicts)
    ours, usual = (solve(each, "FairSequencePlus") for each in (problem, workshop))
    # Others would envy its very best bundle, and WEF1 comes first.
    assert ours.wef1
    assert solve(problem).min_score < ours.min_score <= ours.min_score_bound
    assert per_review(ours)[1] == pytest.approx(usual.min_score_bound / 3)
    assert audit(problem, ours).to_dict()["needs_recruiting"][0]["paper"] == "7"


def test_with_unequal_demands_it_aims_per_review(workshop):
    demands = np.random.default_rng(0).integers(1, 6, 600)
    problem = Problem(workshop.scores, demands, 6, conflicts=workshop.conflicts)
    ours, base = (per_review(solve(problem, name)) for name in ("FairSequencePlus", "FairSequence"))
    assert ours[:60].mean() > base[:60].mean()
    assert ours[0] >= base[0]


def test_the_budget_trades_the_total_for_the_low_papers(workshop):
    runs = [solve(workshop, "FairSequencePlus", fairness_budget=b) for b in (0, 1, 2.5)]
    shares = [audit(workshop, run).share_of_optimum for run in runs]
    tenths = [per_review(run)[:60].mean() for run in runs]
    assert all(run.wef1 for run in runs)
    assert tenths == sorted(tenths)
    assert shares[0] > shares[1] >= 0.99 - 1e-9
    assert shares[1] > shares[2] >= 0.975 - 1e-9
    with pytest.raises(InputError, match="budget"):
        solve(workshop, "FairSequencePlus", fairness_budget=-1)


def test_without_a_budget_an_optimum_that_is_fair_stays():
    problem = real_venue("gold_specter").problem()
    ours = solve(problem, "FairSequencePlus", fairness_budget=0)
    assert ours.method == "the welfare optimum"
    assert audit(problem, ours).share_of_optimum == 1


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["no zero scores", "minimums", "forced"])
@pytest.mark.slow
def test_real_settings_and_the_thread_count_changes_nothing(monkeypatch, setting):
    monkeypatch.setattr(exchanging, "SPLIT_FROM", 1000)
    problem = Problem(**dict(workloads.settings("cvpr"))[setting])
    one, two = (solve(problem, "FairSequencePlus", threads=threads) for threads in (1, 2))
    assert one.reviewers == two.reviewers
    assert one.wef1
    assert audit(problem, one).share_of_optimum >= 0.99


def test_the_certificate_is_in_the_summary_the_audit_and_the_report(cli):
    words = "no assignment can give more than"
    done = cli(*DEMO, "--solver", "FairSequencePlus", "--fairness_budget", 2, "--report", "a.html")
    assert words in done.out
    assert words in Path("a.html").read_text()
    assert words in " ".join(cli("audit", "assignments.json", *DEMO).out.split())
    assert "Papers with no good reviewer" in Path("a.html").read_text()
