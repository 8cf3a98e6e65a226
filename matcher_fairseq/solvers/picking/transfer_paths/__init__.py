"""Serves the papers of a round that has come to a dead end, by one shortest transfer path each.

A transfer path is a chain of swaps. One paper takes a reviewer with room in place of one of its
own, a second paper takes that reviewer in place of one of its own, and so on, until a reviewer is
freed who is *wanted*: whom a waiting paper could take.

    graph       what a swap costs, and how paths and their work are recorded
    dijkstra    the *search*: finds a shortest path, or proves that there is none
    walk        the *walk*: finds the next ones quickly, from bounds that earlier ones left
    serving     the loop of walks, which carries out each path

A walk goes by a lower *bound* on the cost of freeing each reviewer. Carrying out a path can make
some of those too high; the cheaper ways that it opens are *shortcuts*.
"""

import numpy as np

from ....kernels.bundles import ONLY_MINIMUMS
from ....kernels.rows import by_reviewer
from ...run import Run
from ..sequence import PickingSequence
from ..turns import WAITING
from .dijkstra import SearchScope, search, start_search
from .graph import ANY_SWAP, SwapGraph, new_paths, swap_costs_of, work_of
from .serving import HAS_SHORTCUTS, NEEDS_SEARCH, serve, survey
from .walk import new_walk, rank_goals

# Rows that a walk may read for each reviewer whom the last search visited; rows are quicker to
# read. Raising it needs fewer searches, and wastes more time on a walk that finds nothing.
WALK_ROWS_PER_VISIT = 2
# With more papers stuck at once, paths are only roughly the shortest. Raising it follows the
# published algorithm on more venues, which then take far longer.
MOST_EXACT_PATHS = 200
# Reviewers whom a search for a rough path visits before it gives up on a beta. Raising it keeps
# more paths at a high beta, and takes longer.
ROUGH_SEARCH = 2_000
UNLIMITED_SEARCH = 2**62  # more reviewers than there can be, as a whole number for the kernel


class DeadEnd:
    """A round in which no waiting paper can pick. Serving them changes the sequence's draft.

    The walk is usually far quicker than the search, but only the search can prove that no path
    exists. So a walk may spend about what a search would, and then yields to one. The
    work of both is counted against the run, whose limit the caller looks at.

    Attributes:
        is_rough: Whether so many papers wait that paths are only roughly the shortest.
    """

    def __init__(self, sequence: PickingSequence, beta: float, run: Run) -> None:
        problem = self._problem = sequence.problem
        self._run = run
        self._draft = sequence.draft
        self.is_rough = self.waiting > MOST_EXACT_PATHS
        self._graph = SwapGraph(
            rows=sequence.rows,
            columns=by_reviewer(problem),
            costs=swap_costs_of(problem, beta, is_rough=self.is_rough),
        )
        bundles = self._draft.bundles
        self._paths = new_paths(bundles, problem.shape)
        self._walk = new_walk(seats=len(bundles.reviewers), reviewers=problem.shape[1])
        self._row_budget = 0  # of a walk; none yet, so that a search comes first
        self._found_reviewer = -1  # the end of a path that a search found and no paper has used yet
        self._has_found_a_path = False
        survey(sequence.rows, bundles, self._draft.turns, self._paths, self._walk)

    @property
    def waiting(self) -> int:
        """The number of papers that have yet to be served."""
        return int(self._draft.turns.tally[WAITING])

    def try_again_with(self, beta: float) -> bool:
        """Take up another beta if no path was found yet, which spares a survey. Say if so."""
        if self._has_found_a_path:
            return False
        costs = swap_costs_of(self._problem, beta, is_rough=self.is_rough)
        self._graph = self._graph._replace(costs=costs)
        self._paths = new_paths(self._draft.bundles, self._problem.shape)
        self._row_budget = 0
        return True

    def serve_some(self) -> bool:
        """Serve some waiting papers, or prepare to. Return False if no path reaches any of them."""
        may_go_on = self._walk_or_search()
        self._run.spend(work_of(self._paths.tally))
        self._paths.tally[:] = 0
        return may_go_on

    def _walk_or_search(self) -> bool:
        """Serve papers by walks, and then make any search they need. Say if a path may be left."""
        status = serve(
            self._graph,
            self._draft,
            self._paths,
            self._walk,
            self._found_reviewer,
            self._row_budget,
        )
        self._found_reviewer = -1
        if status == NEEDS_SEARCH:
            self._found_reviewer = self._find_path()
            return self._found_reviewer >= 0
        if status == HAS_SHORTCUTS:
            self._pass_on_lowered_bounds()
        return True

    def _pass_on_lowered_bounds(self) -> None:
        """Lower the bounds of all who can be freed through a reviewer whose own bound fell.

        A search for nobody does just that, if it is given the bounds as its distances.
        """
        walk = self._walk
        paths = self._paths._replace(distances=walk.bounds, queue=walk.lowered)
        for_nobody = SearchScope(
            wanted=np.zeros_like(walk.wanted), may_move_load=False, most_visited=UNLIMITED_SEARCH
        )
        search(self._graph, self._draft.bundles, self._draft.loads, paths, for_nobody)
        rank_goals(walk)

    def _find_path(self) -> int:
        """Record a shortest path, and return the wanted reviewer whom it frees; or return -1."""
        reviewer = self._search(may_move_load=False)
        if reviewer >= 0:
            return reviewer
        # Once only the minimums leave room, a solution may need a review to change hands.
        if self._graph.costs.beta == ANY_SWAP and self._draft.loads.tally[ONLY_MINIMUMS]:
            return self._search(may_move_load=True)
        return -1

    def _search(self, *, may_move_load: bool) -> int:
        """Return the nearest wanted reviewer or -1, and let later walks learn from the search."""
        bundles, loads, lists, _ = self._draft
        # A failure is a proof only with any swap allowed; before that, rough paths give up early.
        gives_up_early = self.is_rough and self._graph.costs.beta != ANY_SWAP
        if gives_up_early and bundles.rules is not None:
            # It would visit those with room first, by index, and may get no further than them.
            with_room = np.flatnonzero(loads.room > 0)[:ROUGH_SEARCH]
            if len(with_room) == ROUGH_SEARCH and not self._walk.wanted[with_room].any():
                return -1
        scope = SearchScope(
            wanted=self._walk.wanted,
            may_move_load=may_move_load,
            most_visited=ROUGH_SEARCH if gives_up_early else UNLIMITED_SEARCH,
        )
        start_search(self._graph, bundles, loads, lists, self._paths)
        reviewer, visited = search(self._graph, bundles, loads, self._paths, scope)
        papers = len(bundles.sizes)  # starting the search read a row for each
        self._row_budget = WALK_ROWS_PER_VISIT * visited + papers
        if reviewer >= 0:
            self._has_found_a_path = True
            self._learn_bounds(nearest=reviewer)
        return reviewer

    def _learn_bounds(self, nearest: int) -> None:
        """Give the walk the distances of a search that stopped at the nearest wanted reviewer."""
        distances = self._paths.distances
        # Of a reviewer whom the search did not reach, it knows only that they are no nearer.
        known = np.minimum(distances, distances[nearest])
        # Rough paths pass no shortcuts on, so their earlier bounds may be too high.
        earlier = 0 if self.is_rough else self._walk.bounds
        np.maximum(earlier, known, out=self._walk.bounds)
        rank_goals(self._walk)
