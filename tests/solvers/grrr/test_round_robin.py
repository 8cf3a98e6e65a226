import naive
import numpy as np
import pytest
from venues import TABLES, awkward_venue, contested_venue, table_venue

from matcher_fairseq import InputError, Problem, SolverException, picking_sequence, rrr, solve, wrp


def from_one(bundles):
    return [sorted(r - 1 for r in bundle) for bundle in bundles]


def neediest_in(order):
    def criterion(state):
        papers = [p for p in order if len(state[p]) < state.demands[p]]
        return [min(papers, key=lambda p: len(state[p]) / state.demands[p])] if papers else []

    return criterion


def best_fair(paper, state):
    return (r for r in state.candidates(paper) if state.keeps_wef1(paper, r))


def best_any(paper, state):
    return state.candidates(paper)


def best_offer_first(state):
    shares = [len(state[p]) / state.demands[p] for p in range(len(state))]
    offers = {
        p: next(best_fair(p, state), None) for p in range(len(state)) if shares[p] == min(shares)
    }
    return sorted(
        (p for p in offers if offers[p] is not None), key=lambda p: -state.score(p, offers[p])
    )


def test_the_papers_table_where_naive_round_robin_fails():
    venue, table = table_venue("naive_round_robin"), TABLES["naive_round_robin"]
    unchecked = picking_sequence(venue.problem(), neediest_in(range(4)), best_any).reviewers
    assert unchecked == from_one(table["naive"])
    assert naive.violations(venue, unchecked) == [(3, 1)]
    checked = rrr(venue.problem(), range(4)).reviewers
    assert checked == from_one(table["rrr"])
    assert not naive.violations(venue, checked)


@pytest.mark.parametrize("row", TABLES["orders"]["rows"], ids=lambda row: str(row["order"]))
def test_the_papers_table_of_orders(row):
    picks = rrr(table_venue("orders").problem(), [p - 1 for p in row["order"]])
    assert (picks.reviewers, picks.welfare) == (from_one(row["reviewers"]), row["welfare"])
    assert picks.complete == (sum(map(len, row["reviewers"])) == 6)


@pytest.mark.parametrize(("ours", "twin"), [(rrr, naive.rrr), (wrp, naive.wrp)])
def test_equals_the_pseudocode_and_every_partial_result_is_wef1(ours, twin):
    stopped_short = 0
    for seed in range(500):
        venue = contested_venue(seed, uniform=ours is rrr)
        everyone = np.random.default_rng(seed).permutation(len(venue.demands)).tolist()
        for order in (everyone, everyone[1:]):
            picks = ours(venue.problem(), order)
            assert picks.reviewers == twin(venue, order), seed
            assert not [
                pair for pair in naive.violations(venue, picks.reviewers) if pair[0] in order
            ]
            stopped_short += order is everyone and not picks.complete
    assert 50 < stopped_short < 450


def test_complete_when_reviewers_are_plentiful():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        papers, demand = rng.integers(1, 8), rng.integers(1, 5)
        scores = (rng.random((papers, papers * demand)) + rng.random(papers * demand)) ** 6
        maximums = rng.integers(1, 4, papers * demand)
        assert rrr(Problem(scores, demand, maximums), rng.permutation(papers)).complete


@pytest.mark.parametrize("solver", ["RRR", "WRP", "GRRR"])
def test_as_solvers_they_finish_whenever_a_solution_exists(solver):
    finished = 0
    for seed in range(1200):
        venue = awkward_venue(seed)
        if not venue.is_feasible():
            with pytest.raises(SolverException):
                solve(venue.problem(), solver)
            continue
        assignment = solve(venue.problem(), solver)
        assert venue.is_valid(assignment.to_matrix()), seed
        assert assignment.wef1 == (not naive.violations(venue, assignment.reviewers))
        finished += "transfer paths" in assignment.method
    assert finished > 20


def test_the_general_sequence_reproduces_rrr_wrp_and_fair_sequence():
    compared = 0
    for seed in range(80):
        problem = contested_venue(seed, uniform=seed % 2).problem()
        order = np.random.default_rng(seed).permutation(problem.shape[0]).tolist()
        general = picking_sequence(problem, neediest_in(order), best_fair)
        assert general.reviewers == (rrr if seed % 2 else wrp)(problem, order).reviewers
        general = picking_sequence(problem, best_offer_first, best_fair)
        if general.complete:
            assert general.reviewers == solve(problem).reviewers
            compared += 1
    assert compared > 30


def test_the_general_sequence_obeys_a_constraint_a_bound_function_and_the_problem():
    problem = Problem([[5, 4, 3, 2, 1]], 3, 1, conflicts=[[0, 0, 1, 0, 0]])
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
    ("order", "message"),
    [
        ([0, 0, 1], "paper 0 twice"),
        ([0, 1, 3], "not 3"),
        ([0.5], "not 0.5"),
        ([2, 0], "leaves out paper 1"),
    ],
)
def test_a_bad_order(order, message):
    with pytest.raises(InputError, match=message):
        solve(table_venue("orders").problem(), "RRR", order=order)


def test_rrr_refuses_demands_that_differ():
    with pytest.raises(InputError, match="use wrp"):
        rrr(Problem(np.ones((2, 2)), [1, 2], 2), [0, 1])
