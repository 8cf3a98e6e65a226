"""Serves the papers of a round that has come to a dead end, by one shortest path each."""

import numpy as np

from ....kernels.bundles import ONLY_MINIMUMS
from ....kernels.rows import by_reviewer
from ..picks import WAITING
from ..sequence import Sequence
from .dijkstra import search, start_search
from .graph import ANY_SWAP, ROUGH_STEPS, UNITS, Prices, new_paths
from .swaps import HAS_SHORTCUTS, NEEDS_SEARCH, serve, survey
from .walk import new_walk, rank_goals

# Rows that the walk may read for each reviewer that a search visits: rows are quicker to read.
WALK_ALLOWANCE = 2
MOST_EXACT_PATHS = 200  # with more papers stuck at once, paths are only roughly the shortest
ROUGH_SEARCH, ALL = 2_000, 2**62  # reviewers


class DeadEnd:
    """The walk is usually far quicker than the search, but only the search can prove that no path
    exists. So a walk may spend about what a search would, and then yields to one.
    """

    def __init__(self, sequence: Sequence, beta: float) -> None:
        problem, scores = sequence.problem, sequence.problem.scores
        self.rows, self.columns = sequence.rows, by_reviewer(problem)
        self.bundles, self.loads, self.lists, self.turns = self.draft = sequence.draft
        # The paper's v_max, widened so that negative scores make no edge negative.
        span = float(scores.highest.max() - min(scores.lowest.min(), 0))
        self.is_rough = self.waiting > MOST_EXACT_PATHS
        steps = ROUGH_STEPS if self.is_rough else 1.0
        self.prices = Prices(UNITS / span if span > 1e-290 else 0.0, beta, steps)
        # Only with any swap allowed is a failure a proof; before that, rough paths give up early.
        self.most_searched = ROUGH_SEARCH if self.is_rough and beta != ANY_SWAP else ALL
        self.paths = new_paths(self.bundles, problem.shape)
        self.walk = new_walk(len(self.bundles.reviewers), problem.shape[1])
        self.allowance, self._found = 0, -1
        survey(self.rows, self.bundles, self.turns, self.paths, self.walk)

    @property
    def waiting(self) -> int:
        return int(self.turns.tally[WAITING])

    def serve_some(self) -> bool:
        """False if no path reaches any waiting paper."""
        job = self._found, self.allowance
        sides, self._found = (self.rows, self.columns), -1
        status = serve(sides, self.draft, self.paths, self.prices, self.walk, job)
        if status == HAS_SHORTCUTS:
            self._pass_on_lower_bounds()
        if status == NEEDS_SEARCH:
            self._found = self._find_path()
        return status != NEEDS_SEARCH or self._found >= 0

    def _pass_on_lower_bounds(self) -> None:
        """A search for nobody, with the bounds as its distances, lowers all that it must."""
        walk = self.walk
        paths = self.paths._replace(distances=walk.bounds, queue=walk.lowered)
        nobody = np.zeros_like(walk.wanted)
        search(self.columns, self.bundles, self.loads, paths, self.prices, nobody, (False, ALL))
        rank_goals(walk)

    def _find_path(self) -> int:
        reviewer = self._search(move_load=False)
        if reviewer < 0 and self.prices.beta == ANY_SWAP and self.loads.tally[ONLY_MINIMUMS]:
            reviewer = self._search(move_load=True)
        return reviewer

    def _search(self, move_load: bool) -> int:
        state, walk = (self.paths, self.prices), self.walk
        start_search(self.rows, self.bundles, self.loads, self.lists, *state)
        reviewer, searched = search(
            self.columns,
            self.bundles,
            self.loads,
            *state,
            walk.wanted,
            (move_load, self.most_searched),
        )
        self.allowance = WALK_ALLOWANCE * searched + len(self.bundles.sizes)
        if reviewer >= 0:
            known = np.minimum(self.paths.distances, self.paths.distances[reviewer])
            # Rough paths pass no shortcuts on, so their bounds may be too high.
            np.maximum(0 if self.is_rough else walk.bounds, known, out=walk.bounds)
            rank_goals(walk)
        return reviewer
