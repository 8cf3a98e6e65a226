import itertools
from types import SimpleNamespace

import naive
import numpy as np
import pytest
import workloads
from datasets import REAL_SETS
from venues import DEMO, awkward_venue, contested_venue, encoder_of, plain_venue, real_venue

from matcher_fairseq import FairSequencePlus, InputError, Problem, SolverException, audit, solve
from matcher_fairseq.solvers import plus
from matcher_fairseq.solvers.flows.pricing import best_at_prices
from matcher_fairseq.solvers.plus.anneal import Aims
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


def test_exchanges_keep_an_exact_count_of_violations():
    for seed in range(150):
        venue = awkward_venue(seed, papers=25, reviewers=14)
        if not venue.is_feasible() or not venue.demands.any() or not venue.scores.any():
            continue
        problem = venue.problem(default=[None, 0, 0.5][seed % 3])
        candidates = best_at_prices(problem, np.zeros(problem.shape[1]), 20)
        exchanges = Exchanges(problem, solve(problem)._pairs, candidates, surplus=1e9)
        exchanges.run(Aims(0.3, 1.0, -99.0, 0.05, 0.1, 0.0, temperature=0.5), 3000)
        bundles = [exchanges.pairs.row(p).tolist() for p in range(problem.shape[0])]
        pairs = np.array(naive.violations(venue, bundles), int).ravel()
        assert (
            exchanges.seating.violation_counts.tolist()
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
    assert assignment.loads.tolist() == [1, 1, 1] and assignment.welfare == 3


@pytest.mark.parametrize("name", REAL_SETS)
def test_real_data(name):
    venue = real_venue(name)
    found = audit(venue.problem(), assert_guarantees(venue, venue.problem()))
    assert found.share_of_optimum >= 0.995 and found.wef1_violations == 0


@pytest.fixture(scope="module")
def workshop():
    scores, conflicts = workloads.dense(600, 320)
    return Problem(scores, 3, 6, conflicts=conflicts)


def test_a_contested_venue_and_the_same_output_again(workshop):
    first, again = (solve(workshop, "FairSequencePlus") for _ in range(2))
    ours = audit(workshop, first)
    assert first.reviewers == again.reviewers and first.wef1 and ours.share_of_optimum >= 0.99
    assert ours.lowest_decile_mean >= 1.15 * audit(workshop, solve(workshop)).lowest_decile_mean


@pytest.mark.parametrize("limit", [0.5, 2.5, 12.5, 16.5])
def test_a_time_limit_returns_the_best_so_far(workshop, monkeypatch, limit):
    monkeypatch.setattr(plus, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    ours, base = solve(workshop, "FairSequencePlus", time_limit=limit), solve(workshop)
    assert "time limit" in ours.method and ours.wef1
    assert ours.welfare >= base.welfare and ours.min_score >= base.min_score


def test_the_command_line(cli):
    assert "FairSequencePlus" in cli(*DEMO, "--solver", "FairSequencePlus", "--time_limit", 60).out
    assert cli(*DEMO, "--solver", "FairSequencePlus", "--time_limit", 0).code == 2
    with pytest.raises(InputError, match="time limit"):
        solve(Problem([[1]], 1, 1), "FairSequencePlus", time_limit=-1)
