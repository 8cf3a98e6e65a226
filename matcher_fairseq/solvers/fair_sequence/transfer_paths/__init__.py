"""Serves the papers of a round that has come to a dead end, by one shortest path each."""

import numpy as np

from ....kernels.bundles import ONLY_MINIMUMS
from ....kernels.rows import by_reviewer
from ..picks import WAITING
from ..sequence import Sequence
from .dijkstra import search, start_search
from .graph import ANY_SWAP, UNITS, Prices, new_paths
from .swaps import keenest_taker, note_shortcuts, path_keeps_rules, survey, transfer
from .walk import new_walk, rank_goals, walk_back

# Rows that the walk may read for each reviewer that a search visits: rows are quicker to read.
WALK_ALLOWANCE = 8


class DeadEnd:
    """The walk is usually far quicker than the search, but only the search can prove that no path
    exists. So the walk may spend a few times what searches would have, and then yields to one.
    """

    def __init__(self, sequence: Sequence, beta: float) -> None:
        problem, scores = sequence.problem, sequence.problem.scores
        self.rows, self.columns = sequence.rows, by_reviewer(problem)
        self.bundles, self.loads, self.lists, self.turns = sequence.draft
        # The paper's v_max, widened so that negative scores make no edge negative.
        span = float(scores.highest.max() - min(scores.lowest.min(), 0))
        self.prices = Prices(UNITS / span if span > 1e-290 else 0.0, beta)
        self.paths = new_paths(self.bundles, problem.shape)
        self.walk = new_walk(len(self.bundles.reviewers), problem.shape[1])
        self.budget = self.allowance = 0
        survey(self.rows, self.bundles, self.turns, self.paths, self.walk)

    @property
    def waiting(self) -> int:
        return int(self.turns.tally[WAITING])

    def serve_one(self) -> bool:
        """False if no path reaches any waiting paper."""
        bundles, paths, walk = self.bundles, self.paths, self.walk
        while (reviewer := self._find_path()) >= 0:
            paper, score = keenest_taker(self.columns, bundles, self.turns, paths, reviewer)
            if bundles.rules is None or (
                paper >= 0 and path_keeps_rules(bundles, paths, paper, reviewer)
            ):
                break
            walk.wanted[reviewer] = 0
            rank_goals(walk)
        else:
            return False
        transfer(self.rows, bundles, self.loads, self.turns, paths, walk, (paper, reviewer, score))
        if note_shortcuts(self.rows, bundles, paths, self.prices, walk, reviewer):
            self._pass_on_lower_bounds()
        return True

    def _pass_on_lower_bounds(self) -> None:
        """A search for nobody, with the bounds as its distances, lowers all that it must."""
        walk = self.walk
        paths = self.paths._replace(distances=walk.bounds, queue=walk.lowered)
        nobody = np.zeros_like(walk.wanted)
        search(self.columns, self.bundles, self.loads, paths, self.prices, nobody, False)
        rank_goals(walk)

    def _find_path(self) -> int:
        budget = self.budget + self.allowance
        reviewer, self.budget = walk_back(
            self.rows, self.bundles, self.loads, self.paths, self.prices, self.walk, budget
        )
        if reviewer < 0:
            reviewer = self._search(move_load=False)
        if reviewer < 0 and self.prices.beta == ANY_SWAP and self.loads.tally[ONLY_MINIMUMS]:
            reviewer = self._search(move_load=True)
        return reviewer

    def _search(self, move_load: bool) -> int:
        state, walk = (self.paths, self.prices), self.walk
        start_search(self.rows, self.bundles, self.loads, self.lists, *state)
        reviewer, searched = search(
            self.columns, self.bundles, self.loads, *state, walk.wanted, move_load
        )
        self.budget, self.allowance = 0, WALK_ALLOWANCE * (searched + 1)
        if reviewer >= 0:
            known = np.minimum(self.paths.distances, self.paths.distances[reviewer])
            np.maximum(walk.bounds, known, out=walk.bounds)
            rank_goals(walk)
        return reviewer
