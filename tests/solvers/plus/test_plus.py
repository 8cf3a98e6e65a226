"""FairSequencePlus as a whole: what it guarantees, and how good its results are."""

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
from matcher_fairseq.messages.clock import clock
from matcher_fairseq.solvers.kinds import Refused
from matcher_fairseq.solvers.options import FAIRNESS_BUDGET, TIME_LIMIT

PLUS = "FairSequencePlus"
ROUNDING = 1e-9
DEFAULT_SCORES = (None, 0, 0.5)  # dense, and sparse with two defaults

WORKSHOP_PAPERS = 600
WORKSHOP_DEMAND = 3
WORKSHOP_LOAD = 6


@pytest.fixture(scope="module")
def workshop():
    """A simulated venue whose papers compete for reviewers."""
    scores, conflicts = workloads.dense(WORKSHOP_PAPERS, 320)
    return Problem(scores, WORKSHOP_DEMAND, WORKSHOP_LOAD, conflicts=conflicts)


@pytest.fixture(scope="module")
def workshop_baseline(workshop):
    return solve(workshop, "FairSequence")


@pytest.fixture(scope="module")
def workshop_result(workshop):
    return solve(workshop, PLUS)


@pytest.fixture(scope="module", params=REAL_SETS)
def real(request):
    """One real venue, with our result for it and the audit of that."""
    venue = real_venue(request.param)
    problem = venue.problem()
    ours = solve(problem, PLUS)
    return SimpleNamespace(venue=venue, problem=problem, ours=ours, audit=audit(problem, ours))


def dense_or_sparse(venue, seed):
    """Return the venue's problem, with its scores stored in a way that depends on the seed."""
    return venue.problem(default=DEFAULT_SCORES[seed % len(DEFAULT_SCORES)])


def sorted_means(assignment):
    return np.sort(assignment.paper_scores / assignment.problem.demands)


def mean_of_lowest_tenth(assignment):
    means = sorted_means(assignment)
    return means[: len(means) // 10].mean()


def assert_guarantees(venue, ours, baseline, case):
    """Check that our result is valid, is counted truly, and is no worse than FairSequence's."""
    assert venue.is_valid(ours.to_matrix()), case
    assert ours.welfare >= baseline.welfare - ROUNDING, case
    assert (ours.min_score or 0) >= (baseline.min_score or 0) - ROUNDING, case
    assert ours.wef1_violations == len(naive.violations(venue, ours.reviewers)), case
    assert ours.wef1_violations <= baseline.wef1_violations, case


def fewest_violations(venue, baseline):
    """Return the fewest violations of any assignment that scores no worse than the baseline."""
    bundles_per_paper = []
    for is_eligible, demand in zip(venue.eligible, venue.demands, strict=True):
        bundles_per_paper.append(list(itertools.combinations(np.flatnonzero(is_eligible), demand)))

    counts = []
    for bundles in itertools.product(*bundles_per_paper):
        loads = np.bincount(np.concatenate(bundles), minlength=len(venue.maximums))
        if (loads > venue.maximums).any():
            continue
        totals = [venue.scores[paper, list(bundle)].sum() for paper, bundle in enumerate(bundles)]
        if sum(totals) >= baseline.welfare - 1e-12 and min(totals) >= baseline.min_score - 1e-12:
            counts.append(len(naive.violations(venue, bundles)))
    return min(counts)


def lowest_ceiling(venue):
    """Return the least total that any paper with a demand has with its best usable reviewers."""
    has_room = venue.maximums > venue.forced.sum(axis=0)
    ceilings = []
    for paper in np.flatnonzero(venue.demands):
        forced_scores = venue.scores[paper, venue.forced[paper]]
        usable_scores = venue.scores[paper, venue.eligible[paper] & has_room]
        free_seats = venue.demands[paper] - len(forced_scores)
        best_scores = sorted(usable_scores, reverse=True)[:free_seats]
        ceilings.append(forced_scores.sum() + sum(best_scores))
    return min(ceilings)


@pytest.mark.slow
@pytest.mark.parametrize("make_venue", [awkward_venue, contested_venue])
def test_never_worse_than_fair_sequence(make_venue):
    improved_by_exchanges = 0
    for seed in range(300):
        venue = make_venue(seed, papers=12, reviewers=9)
        problem = dense_or_sparse(venue, seed)
        if not venue.is_feasible():
            with pytest.raises(SolverException):
                solve(problem, PLUS)
            continue
        ours = solve(problem, PLUS)
        assert_guarantees(venue, ours, solve(problem, "FairSequence"), f"seed {seed}")
        if "exchanges" in ours.method:
            improved_by_exchanges += 1
    assert improved_by_exchanges > 30


@pytest.mark.slow
def test_where_fair_sequence_loses_wef1_it_finds_the_fewest_violations_there_are():
    mended = 0
    for seed in range(250):
        generator = np.random.default_rng(seed)
        scores = (generator.random((3, 6)) + generator.random(6)) ** 4
        conflicts = generator.random((3, 6)) < 0.25
        venue = plain_venue(scores, demands=2, maximums=1, conflicts=conflicts)
        if not venue.is_feasible():
            continue
        baseline = solve(venue.problem(), "FairSequence")
        if baseline.wef1:
            continue
        ours = solve(venue.problem(), PLUS)
        assert ours.wef1_violations == fewest_violations(venue, baseline), f"seed {seed}"
        if ours.wef1:
            mended += 1
    assert mended > 5


@pytest.mark.parametrize(("papers", "reviewers", "demand"), [(4, 4, 1), (300, 200, 2), (7, 60, 3)])
def test_ties_spread_the_load(papers, reviewers, demand):
    minimums = [0] * reviewers
    maximums = [papers] * reviewers
    encoder = encoder_of(np.full((papers, reviewers), 0.5))
    loads = FairSequencePlus(minimums, maximums, [demand] * papers, encoder).solve().sum(axis=0)
    divides_evenly = papers * demand % reviewers == 0
    least_possible_difference = 0 if divides_evenly else 1
    assert loads.max() - loads.min() <= least_possible_difference


def test_a_chain_of_ties_spreads_the_load():
    problem = Problem([[1, 0.1, 0.1], [1, 1, 0.1], [0.1, 1, 1]], demands=1, max_papers=3)
    ours = solve(problem, PLUS)
    assert ours.loads.tolist() == [1, 1, 1]
    assert ours.welfare == 3


def test_real_data_is_wef1_at_nearly_the_best_total(real):
    assert_guarantees(real.venue, real.ours, solve(real.problem, "FairSequence"), "real data")
    assert real.audit.share_of_optimum >= 0.995
    assert real.audit.wef1_violations == 0


def test_real_data_reaches_the_bound_and_pr4as_lowest_tenth(real):
    pr4a = audit(real.problem, solve(real.problem, "PR4A"))
    assert real.audit.min_score == pytest.approx(real.audit.min_score_bound)
    assert real.audit.lowest_decile_mean >= 0.99 * pr4a.lowest_decile_mean


def test_a_contested_venue_gains_much_for_little(workshop, workshop_result, workshop_baseline):
    ours = audit(workshop, workshop_result)
    baseline = audit(workshop, workshop_baseline)
    assert workshop_result.wef1
    assert ours.share_of_optimum >= 0.99
    assert ours.lowest_decile_mean >= 1.15 * baseline.lowest_decile_mean


def test_the_same_input_gives_the_same_output(workshop, workshop_result):
    assert solve(workshop, PLUS).reviewers == workshop_result.reviewers


@pytest.mark.parametrize("limit", [0.5, 2.5, 12.5, 20.5])
def test_a_time_limit_returns_the_best_so_far(workshop, workshop_baseline, monkeypatch, limit):
    # Each look at this clock takes a second, so each limit stops the run at a fixed place.
    monkeypatch.setattr(clock, "now", itertools.count().__next__)
    ours = solve(workshop, PLUS, time_limit=limit)
    assert "time limit" in ours.method
    assert ours.wef1
    assert ours.welfare >= workshop_baseline.welfare
    assert ours.min_score >= workshop_baseline.min_score


def test_the_command_line_takes_a_time_limit_above_zero(cli):
    assert PLUS in cli(*DEMO, "--solver", PLUS, "--time_limit", 60).out
    assert cli(*DEMO, "--solver", PLUS, "--time_limit", 0).code == 2


@pytest.mark.parametrize(
    ("name", "option"), [("time_limit", TIME_LIMIT), ("fairness_budget", FAIRNESS_BUDGET)]
)
def test_a_negative_option_is_refused(workshop, name, option):
    with pytest.raises(InputError) as refusal:
        solve(workshop, PLUS, **{name: -1})
    assert refusal.value.kind is Refused.BAD_OPTION
    assert refusal.value.notice.facts == {"what": option.title, "value": -1}


def test_the_bound_is_the_lowest_ceiling_and_no_assignment_beats_it():
    for seed in range(150):
        venue = awkward_venue(seed)
        if not venue.is_feasible() or not venue.demands.any() or not venue.scores.any():
            continue
        problem = dense_or_sparse(venue, seed)
        bound = lowest_ceiling(venue)
        ours = solve(problem, PLUS)
        assert ours.min_score_bound == pytest.approx(bound), f"seed {seed}"
        assert audit(problem, ours).min_score_bound == pytest.approx(bound), f"seed {seed}"
        assert ours.min_score <= bound + ROUNDING, f"seed {seed}"


def test_a_hopeless_paper_does_not_hide_the_next_lowest(workshop, workshop_result):
    hopeless = 7
    scores = workshop.scores.block(slice(0, WORKSHOP_PAPERS)).copy()
    scores[hopeless] *= 0.01
    problem = Problem(scores, WORKSHOP_DEMAND, WORKSHOP_LOAD, conflicts=workshop.conflicts)
    ours = solve(problem, PLUS)

    # It may stay below its ceiling: others would envy its very best bundle, and WEF1 comes first.
    assert ours.wef1
    assert ours.min_score > solve(problem, "FairSequence").min_score
    assert ours.min_score <= ours.min_score_bound
    second_lowest_mean = sorted_means(ours)[1]
    assert second_lowest_mean == pytest.approx(workshop_result.min_score_bound / WORKSHOP_DEMAND)
    assert audit(problem, ours).to_dict()["needs_recruiting"][0]["paper"] == str(hopeless)


def test_with_unequal_demands_it_aims_per_review(workshop):
    demands = np.random.default_rng(0).integers(1, 6, WORKSHOP_PAPERS)
    problem = Problem(workshop.scores, demands, WORKSHOP_LOAD, conflicts=workshop.conflicts)
    ours = solve(problem, PLUS)
    baseline = solve(problem, "FairSequence")
    assert mean_of_lowest_tenth(ours) > mean_of_lowest_tenth(baseline)
    assert sorted_means(ours)[0] >= sorted_means(baseline)[0]


def test_the_budget_trades_the_total_for_the_low_papers(workshop):
    share_of_optimum = {}
    lowest_tenth = {}
    for percent in (0, 1, 2.5):
        ours = solve(workshop, PLUS, fairness_budget=percent)
        assert ours.wef1, f"a budget of {percent}%"
        share_of_optimum[percent] = audit(workshop, ours).share_of_optimum
        lowest_tenth[percent] = mean_of_lowest_tenth(ours)
    assert lowest_tenth[0] <= lowest_tenth[1] <= lowest_tenth[2.5]
    assert share_of_optimum[0] > share_of_optimum[1] > share_of_optimum[2.5]
    assert share_of_optimum[1] >= 0.99 - ROUNDING
    assert share_of_optimum[2.5] >= 0.975 - ROUNDING


def test_without_a_budget_an_optimum_that_is_fair_stays():
    problem = real_venue("gold_specter").problem()
    ours = solve(problem, PLUS, fairness_budget=0)
    assert ours.method == "the welfare optimum"
    assert audit(problem, ours).share_of_optimum == 1


def test_the_certificate_is_in_the_summary_the_audit_and_the_report(cli):
    certificate = "no assignment can give more than"
    summary = cli(*DEMO, "--solver", PLUS, "--fairness_budget", 2, "--report", "a.html").out
    report = Path("a.html").read_text()
    audit_on_one_line = " ".join(cli("audit", "assignments.json", *DEMO).out.split())
    assert certificate in summary
    assert certificate in report
    assert certificate in audit_on_one_line
    assert "Papers with no good reviewer" in report
