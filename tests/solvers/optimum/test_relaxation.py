"""The nearly cheapest flow against OR-Tools' cheapest, on the graphs of small venues."""

import numpy as np
import pytest
from ruled import nested_venue

from matcher_fairseq.problem.eligibility import all_choosable
from matcher_fairseq.solvers.optimum import relaxation
from matcher_fairseq.solvers.optimum.arcs import cheapest_flow, slack_of
from matcher_fairseq.solvers.optimum.nesting import nesting_of
from matcher_fairseq.solvers.optimum.network import graph_of, network_after


def graphs():
    """Yield each solvable venue's seed and graph, with costs up to a million."""
    for seed in range(120):
        ruled = nested_venue(seed)
        if ruled.best_total() is None:
            continue
        problem = ruled.venue.problem(**ruled.rules)
        pairs = all_choosable(problem)
        gains = np.random.default_rng(seed).integers(-(10**5), 10**6, len(pairs))
        yield (
            seed,
            graph_of(network_after(problem, problem.forced, nesting_of(problem)), pairs, gains),
        )


@pytest.mark.parametrize("increment", [1, 5000])
def test_it_is_a_flow_within_its_slack_of_the_cheapest(increment):
    solved = 0
    for seed, (nodes, arcs, supplies) in graphs():
        found = relaxation.nearly_cheapest_flow(arcs, supplies, hub=nodes.pool, increment=increment)
        if found is None:
            continue
        amounts, heights = found
        sent = np.bincount(arcs.tails, amounts, nodes.count)
        received = np.bincount(arcs.heads, amounts, nodes.count)
        assert (sent - received == supplies).all(), f"seed {seed}"
        assert ((amounts >= 0) & (amounts <= arcs.capacities)).all(), f"seed {seed}"
        excess = arcs.costs @ (amounts - cheapest_flow(arcs, supplies))
        slack = slack_of(arcs, amounts, heights)
        assert 0 <= excess <= slack <= increment * arcs.capacities.sum(), f"seed {seed}"
        solved += 1
    assert solved > 40


def test_it_gives_up_when_its_work_is_spent(monkeypatch):
    monkeypatch.setattr(relaxation, "MOST_READINGS", 0)
    monkeypatch.setattr(relaxation, "READINGS_PER_CALL", 1)
    _, (nodes, arcs, supplies) = max(graphs(), key=lambda each: each[1].supplies.clip(0).sum())
    assert relaxation.nearly_cheapest_flow(arcs, supplies, hub=nodes.pool, increment=1) is None
