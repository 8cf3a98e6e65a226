"""Runs the kernels that only a venue with many papers reaches, to compile them ahead of time."""

import numpy as np

from ...problem import Problem
from ...problem.pairs import Pairs
from .exchanges import Exchanges
from .exchanges.aims import Aims
from .tuning import DEFAULT_TUNING


def rehearse_large_venue(problem: Problem, pairs: Pairs) -> None:
    """Run the long chains once, from a valid assignment of a small venue."""
    paper_count = problem.shape[0]
    zeros = np.zeros(paper_count)
    aims = Aims(bars=zeros, floors=zeros)
    exchanges = Exchanges(problem, start=pairs, candidates=pairs, tuning=DEFAULT_TUNING, threads=1)
    exchanges.run_long_chains(aims, np.arange(paper_count), link_cost=0.0)
