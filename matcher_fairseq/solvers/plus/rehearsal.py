"""Runs the kernels that only a venue with many papers reaches, to compile them ahead of time."""

import numpy as np

from ...kernels.labels import labels_of
from ...problem import Problem
from ...problem.pairs import Pairs
from ..auction import hold_auction
from .exchanges import Exchanges
from .exchanges.aims import Aims
from .tuning import DEFAULT_TUNING


def rehearse_large_venue(problem: Problem, pairs: Pairs) -> None:
    """Run an auction on a small venue, and the long chains from a valid assignment of it."""
    hold_auction(problem)
    paper_count = problem.shape[0]
    zeros = np.zeros(paper_count)
    aims = Aims(bars=zeros, floors=zeros)
    exchanges = Exchanges(
        problem,
        start=pairs,
        candidates=pairs,
        labels=labels_of(problem, 0.0),
        tuning=DEFAULT_TUNING,
        threads=1,
    )
    exchanges.run_long_chains(aims, np.arange(paper_count), link_cost=0.0)
