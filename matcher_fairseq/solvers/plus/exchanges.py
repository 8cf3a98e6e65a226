"""Drives the compiled annealing."""

import numpy as np

from ...kernels.bundles import bundles_of, loads_of, pairs_of
from ...kernels.chunked_lists import with_spare_chunks
from ...kernels.rows import by_paper
from ...kernels.rulebook import new_rulebook
from ...kernels.seat_lists import new_seat_lists
from ...kernels.shortlists import Shortlists, new_shortlists
from ...kernels.watchers import new_watch
from ...problem import Problem
from ...problem.arrays import Flags, owners_of
from ...problem.pairs import Pairs
from .anneal import LONGEST_CHAIN, Aims, Chain, anneal
from .seating import Seating, index_seating, new_violations, watch_from

STEPS_PER_CALL = 100_000


def as_shortlists(problem: Problem, candidates: Pairs) -> Shortlists:
    sizes, papers = candidates.per_row(), candidates.rows
    lists = new_shortlists(len(sizes), max(int(sizes.max()), 1))
    cells = papers, np.arange(len(candidates)) - candidates.starts[papers]
    lists.reviewers[cells], lists.scores[cells] = (
        candidates.columns,
        problem.scores.at(papers, candidates.columns),
    )
    lists.sizes[:] = sizes
    return lists


class Exchanges:
    """A valid assignment under improvement. Its welfare never falls by more than `surplus`."""

    def __init__(self, problem: Problem, start: Pairs, candidates: Pairs, surplus: float) -> None:
        papers, reviewers = problem.shape
        self.problem, self.rows = problem, by_paper(problem)
        self.lists = as_shortlists(problem, candidates)
        self.loads = loads_of(start.per_column(), problem.min_papers, problem.max_papers, 0)
        bundles = bundles_of(problem, start, new_rulebook(problem))
        self.seating = Seating(
            bundles,
            owners_of(bundles.starts).astype(np.int64),
            new_seat_lists(len(start), reviewers),
            new_watch(papers, reviewers),
            problem.scores.tolerances,
            np.zeros(papers, np.int64),
        )
        seats, chain_papers, newcomers = np.zeros((3, LONGEST_CHAIN), np.int64)
        links = seats, chain_papers, newcomers, np.zeros(LONGEST_CHAIN)
        before, after = (new_violations(2 * LONGEST_CHAIN * papers) for _ in range(2))
        self.chain = Chain(*links, before, after, np.zeros(1, np.int64), np.array([surplus]))
        self._work = np.zeros(2, np.int64)
        self.envious_at_start = index_seating(self.rows, self.seating, before)

    @property
    def pairs(self) -> Pairs:
        return pairs_of(self.seating.bundles, self.problem.shape)

    @property
    def violations(self) -> int:
        return int(self.seating.violation_counts.sum()) // 2

    def troubled_papers(self, floor: float) -> Flags:
        bundles = self.seating.bundles
        return (self.seating.violation_counts > 0) | (
            (bundles.totals < floor) & (bundles.demands > 0)
        )

    def run(self, aims: Aims, steps: int, papers: Flags | None = None) -> None:
        """Propose exchanges that start from these papers, or from any."""
        bundles, owners = self.seating.bundles, self.seating.seat_papers
        movable = np.arange(len(owners)) >= (bundles.starts[:-1] + bundles.forced)[owners]
        seats = np.flatnonzero(movable if papers is None else movable & papers[owners])
        self._reindex()
        while steps > 0 and len(seats):
            self._grow_pool()
            self._work[0] = share = min(steps, STEPS_PER_CALL)
            anneal(
                self.rows, self.seating, self.loads, self.lists, aims, self.chain, seats, self._work
            )
            steps -= share - int(self._work[0])

    def _reindex(self) -> None:
        """A paper that has become better off need watch fewer reviewers."""
        self.seating, paper = self.seating._replace(watch=new_watch(*self.problem.shape)), 0
        while paper < self.problem.shape[0]:
            self._grow_pool()
            paper = watch_from(self.rows, self.seating.bundles, self.seating.watch, paper)

    def _grow_pool(self) -> None:
        watch = self.seating.watch
        watchers = with_spare_chunks(watch.watchers, LONGEST_CHAIN * self.rows.width)
        self.seating = self.seating._replace(watch=watch._replace(watchers=watchers))
