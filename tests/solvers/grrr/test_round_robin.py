"""RRR and WRP, and the general picking sequence of which they are cases."""

import naive
import numpy as np
import pytest
from venues import TABLES, awkward_venue, contested_venue, table_venue

from matcher_fairseq import InputError, Problem, SolverException, picking_sequence, rrr, solve, wrp
from matcher_fairseq.solvers.kinds import Refused


def counted_from_zero(bundles):
    """Return bundles from the paper's tables, which count reviewers from 1, as sorted indices."""
    return [sorted(reviewer - 1 for reviewer in bundle) for bundle in bundles]


def share_of_demand(state, paper):
    return len(state[paper]) / state.demands[paper]


def neediest_in(order):
    """Return WRP's rule for who picks: the lowest share of demand, and then the order."""

    def next_pickers(state):
        short = [paper for paper in order if len(state[paper]) < state.demands[paper]]
        if not short:
            return []
        return [min(short, key=lambda paper: share_of_demand(state, paper))]

    return next_pickers


def best_offer_first(state):
    """Return FairSequence's pickers: those with the lowest share, by their best fair reviewer."""
    shares = [share_of_demand(state, paper) for paper in range(len(state))]
    offers = {}
    for paper, share in enumerate(shares):
        if share == min(shares):
            reviewer = next(fair_candidates(paper, state), None)
            if reviewer is not None:
                offers[paper] = state.score(paper, reviewer)
    return sorted(offers, key=lambda paper: -offers[paper])


def fair_candidates(paper, state):
    for reviewer in state.candidates(paper):
        if state.keeps_wef1(paper, reviewer):
            yield reviewer


def all_candidates(paper, state):
    return state.candidates(paper)


def test_the_papers_table_where_naive_round_robin_fails():
    venue = table_venue("naive_round_robin")
    table = TABLES["naive_round_robin"]

    unchecked = picking_sequence(venue.problem(), neediest_in(range(4)), all_candidates).reviewers
    assert unchecked == counted_from_zero(table["naive"])
    assert naive.violations(venue, unchecked) == [(3, 1)]

    checked = rrr(venue.problem(), range(4)).reviewers
    assert checked == counted_from_zero(table["rrr"])
    assert naive.violations(venue, checked) == []


@pytest.mark.parametrize("row", TABLES["orders"]["rows"], ids=lambda row: str(row["order"]))
def test_the_papers_table_of_orders(row):
    seats = 6
    picks = rrr(table_venue("orders").problem(), [paper - 1 for paper in row["order"]])
    seats_filled = sum(len(bundle) for bundle in row["reviewers"])
    assert picks.reviewers == counted_from_zero(row["reviewers"])
    assert picks.welfare == row["welfare"]
    assert picks.complete == (seats_filled == seats)


@pytest.mark.parametrize(("ours", "twin"), [(rrr, naive.rrr), (wrp, naive.wrp)])
def test_equals_the_pseudocode_and_every_partial_result_is_wef1(ours, twin):
    stopped_short = 0
    for seed in range(500):
        venue = contested_venue(seed, uniform=ours is rrr)
        problem = venue.problem()
        everyone = np.random.default_rng(seed).permutation(len(venue.demands)).tolist()
        for order in (everyone, everyone[1:]):
            case = f"seed {seed}, order {order}"
            picks = ours(problem, order)
            assert picks.reviewers == twin(venue, order), case
            for judge, envied in naive.violations(venue, picks.reviewers):
                assert judge not in order, f"{case}: {judge} envies {envied}"
            if order is everyone and not picks.complete:
                stopped_short += 1
    assert 50 < stopped_short < 450, "both outcomes should be common"


def test_complete_when_reviewers_are_plentiful():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        papers = rng.integers(1, 8)
        demand = rng.integers(1, 5)
        reviewers = papers * demand
        scores = (rng.random((papers, reviewers)) + rng.random(reviewers)) ** 6
        maximums = rng.integers(1, 4, reviewers)
        picks = rrr(Problem(scores, demand, maximums), rng.permutation(papers))
        assert picks.complete, f"seed {seed}"


@pytest.fixture(scope="module")
def awkward_venues():
    """Each venue by its seed, with whether it has a solution: judged once for all the solvers."""
    venues = [awkward_venue(seed) for seed in range(1200)]
    return [(venue, venue.is_feasible()) for venue in venues]


@pytest.mark.parametrize("solver", ["RRR", "WRP", "GRRR"])
def test_as_solvers_they_finish_whenever_a_solution_exists(solver, awkward_venues):
    finished_by_paths = 0
    for seed, (venue, is_feasible) in enumerate(awkward_venues):
        try:
            assignment = solve(venue.problem(), solver)
        except SolverException as error:
            assert not is_feasible, f"seed {seed} has a solution, but: {error}"
            continue
        assert is_feasible, f"seed {seed} has no solution"
        assert venue.is_valid(assignment.to_matrix()), f"seed {seed}"
        violations = naive.violations(venue, assignment.reviewers)
        assert assignment.wef1 == (not violations), f"seed {seed}: {violations}"
        if "transfer paths" in assignment.method:
            finished_by_paths += 1
    assert finished_by_paths > 20


def test_the_general_sequence_reproduces_rrr_wrp_and_fair_sequence():
    compared_with_fair_sequence = 0
    for seed in range(80):
        has_equal_demands = seed % 2 == 1
        problem = contested_venue(seed, uniform=has_equal_demands).problem()
        order = np.random.default_rng(seed).permutation(problem.shape[0]).tolist()

        round_robin = rrr if has_equal_demands else wrp
        in_order = picking_sequence(problem, neediest_in(order), fair_candidates)
        assert in_order.reviewers == round_robin(problem, order).reviewers, f"seed {seed}"

        by_offer = picking_sequence(problem, best_offer_first, fair_candidates)
        if by_offer.complete:
            assert by_offer.reviewers == solve(problem).reviewers, f"seed {seed}"
            compared_with_fair_sequence += 1
    assert compared_with_fair_sequence > 30


def test_the_general_sequence_obeys_a_constraint_a_bound_function_and_the_problem():
    """The constraint bars reviewer 1, a conflict bars 2, and the bound stops it at two picks."""
    problem = Problem([[5, 4, 3, 2, 1]], demands=3, max_papers=1, conflicts=[[0, 0, 1, 0, 0]])
    picks = picking_sequence(
        problem,
        lambda state: [0],
        lambda paper, state: range(5),
        bound_function=lambda state: (2, 0, 9),
        constraint=lambda paper, reviewer, assignment: reviewer - 1 in assignment[paper],
    )
    assert picks.reviewers == [[0, 3]]
    assert not picks.complete


@pytest.mark.parametrize(
    ("order", "names_the_fault"),
    [
        ([0, 0, 1], "paper 0 twice"),
        ([0, 1, 3], "not 3"),
        ([0.5], "not 0.5"),
        ([2, 0], "leaves out paper 1"),
    ],
)
def test_a_bad_order(order, names_the_fault):
    with pytest.raises(InputError, match=names_the_fault) as raised:
        solve(table_venue("orders").problem(), "RRR", order=order)
    assert raised.value.kind is Refused.BAD_ORDER


def test_rrr_refuses_demands_that_differ():
    with pytest.raises(InputError, match="use wrp") as raised:
        rrr(Problem(np.ones((2, 2)), demands=[1, 2], max_papers=2), [0, 1])
    assert raised.value.kind is Refused.UNEQUAL_DEMANDS
