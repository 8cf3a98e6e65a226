"""Runs the kernels that only a large venue reaches, so that they can be compiled ahead."""

import numpy as np

from ...problem import Problem
from ...problem.pairs import Pairs
from .aims import Aims
from .exchanges import Exchanges


def rehearse_large_venue(problem: Problem, pairs: Pairs) -> None:
    """Run the long chains once, from a valid assignment of a small venue."""
    papers = problem.shape[0]
    nothing = np.zeros(papers)
    exchanges = Exchanges(problem, pairs, pairs, 1)
    exchanges.run_long_chains(Aims(nothing, nothing, 0.0, 0.0), np.arange(papers), 0.0)
