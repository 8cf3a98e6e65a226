"""Long chains go round a link that a rule forbids."""

import numpy as np
import pytest

from matcher_fairseq import Problem
from matcher_fairseq.problem.pairs import Pairs
from matcher_fairseq.solvers import exchanges
from matcher_fairseq.solvers.exchanges.seating import Aims
from matcher_fairseq.solvers.run import Run

WANTED, POOR, BANNED, ALLOWED, AUTHOR = range(5)


@pytest.mark.parametrize("split_from", [0, exchanges.SPLIT_FROM_SEATS])
def test_a_chain_takes_a_dearer_link_where_the_cheapest_would_return_a_favour(
    monkeypatch, split_from
):
    monkeypatch.setattr(exchanges, "SPLIT_FROM_SEATS", split_from)
    scores = np.array([[9.0, 1, 0, 0, 0], [5, 0, 5, 4, 0], [0, 0, 0, 0, 9]])
    authors = np.zeros(scores.shape, bool)
    authors[1, AUTHOR] = authors[2, BANNED] = True
    problem = Problem(scores, 1, 1, authors=authors, allow_zero_scores=False)
    start = Pairs.from_lists([[POOR], [WANTED], [AUTHOR]], scores.shape)

    state = exchanges.Exchanges(problem, start, Run(), candidates=Pairs.where_nonzero(scores))
    state.run_long_chains(Aims(floors=np.full(3, -np.inf)), np.array([0]), link_cost=0.01)
    assert state.pairs.as_lists() == [[WANTED], [ALLOWED], [AUTHOR]]
