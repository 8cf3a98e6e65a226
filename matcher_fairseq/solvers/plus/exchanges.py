"""Drives the compiled annealing."""

import numpy as np

from ...kernels.bundles import Loads, bundles_of, loads_of, pairs_of
from ...kernels.chunked_lists import with_spare_chunks
from ...kernels.rows import by_paper
from ...kernels.rulebook import new_rulebook
from ...kernels.seat_lists import new_seat_lists
from ...kernels.shortlists import Shortlists, new_shortlists
from ...kernels.threads import on_threads
from ...kernels.violations import measure_envy
from ...kernels.watchers import new_watch
from ...problem import Problem
from ...problem.arrays import Flags, Ints, owners_of, starts_of
from ...problem.pairs import Pairs
from .aims import Aims
from .anneal import anneal
from .chains import LONGEST_CHAIN, Chain
from .long_chains import Guide, estimate_costs, follow_costs
from .seating import Seating, count_envy_by, link_seats, new_violations, watch_from

SWEEPS, CHAINS_PER_CALL = 6, 20_000
SPLIT_FROM = 12_000  # seats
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
    """A valid assignment under improvement. No exchange takes its welfare below `least`."""

    def __init__(
        self, problem: Problem, start: Pairs, candidates: Pairs, threads: int | None
    ) -> None:
        self.problem, self.rows, self.threads = problem, by_paper(problem), threads
        self.lists = as_shortlists(problem, candidates.union(start.without(problem.forced)))
        self.bundles = bundles_of(problem, start, new_rulebook(problem))
        self.least = -np.inf
        self._owners = owners_of(self.bundles.starts).astype(np.int64)
        first_movable = self.bundles.starts[:-1] + self.bundles.forced
        self._is_movable = np.arange(len(self._owners)) >= first_movable[self._owners]
        self._rng = np.random.default_rng(0)
        self._watched: Seating | None = None

    @property
    def pairs(self) -> Pairs:
        return pairs_of(self.bundles, self.problem.shape)

    @property
    def violation_counts(self) -> Ints:
        """Per paper, the violations that it is part of."""
        return self._seating_with_envy().violation_counts

    def run(self, aims: Aims, steps: int, papers: Ints) -> None:
        """Propose exchanges that start from these papers, as often as each is listed."""
        if aims.violation_price:
            self._watched = self._anneal(
                self._seating_with_envy(), self._share(aims), aims, steps, papers
            )
            return
        self._watched, everyone = None, np.ones(self.problem.shape[0], np.bool_)
        # Halves of the papers share no seat, so they can work at once; reciprocity would link them.
        is_split = len(self._owners) >= SPLIT_FROM and self.problem.rules.authors is None
        half = self._rng.random(len(everyone)) < 0.5
        parts = [half, ~half] if is_split else [everyone]
        jobs = [
            (
                self._seating(part),
                self._share(aims, len(parts), index),
                aims,
                steps // len(parts),
                papers[part[papers]],
            )
            for index, part in enumerate(parts)
        ]
        on_threads(lambda job: self._anneal(*job), jobs, self.threads)

    def run_long_chains(self, aims: Aims, papers: Ints, per_link: float) -> None:
        """From each seat of these papers, in their order."""
        everyone, (loads, chain) = np.ones(self.problem.shape[0], np.bool_), self._share(aims)
        seating = self._seating_with_envy() if aims.violation_price else self._seating(everyone)
        guide = Guide(self.lists, np.empty(self.problem.shape[1]), per_link)
        estimate_costs(seating, loads, aims, guide, chain, SWEEPS)
        seats = np.tile(self._movable_seats(papers), 2)
        while len(seats):
            seating = self._with_room_to_watch(seating)
            seats = seats[
                follow_costs(
                    self.rows, seating, loads, aims, guide, chain, seats[:CHAINS_PER_CALL]
                ) :
            ]
        self._watched = seating if aims.violation_price else None

    def _movable_seats(self, papers: Ints) -> Ints:
        demands = self.problem.demands[papers]
        starts = starts_of(demands)
        seats = np.repeat(self.bundles.starts[papers] - starts[:-1], demands) + np.arange(
            starts[-1]
        )
        return seats[self._is_movable[seats]]

    def _share(self, aims: Aims, parts: int = 1, index: int = 0) -> tuple[Loads, Chain]:
        """One part's share of reviewers' room and of the welfare that may be given up."""
        problem, papers = self.problem, self.problem.shape[0]
        taken = np.bincount(self.bundles.reviewers, minlength=problem.shape[1])
        turn = (np.arange(len(taken)) + index) % parts
        above, below = (
            (room + turn) // parts
            for room in (problem.max_papers - taken, taken - problem.min_papers)
        )
        room = 2 * LONGEST_CHAIN * papers if aims.violation_price else 0
        before, after = (new_violations(room) for _ in range(2))
        seats, owners, newcomers = np.zeros((3, LONGEST_CHAIN), np.int64)
        dice, surplus = (
            self._rng.integers(2**62, size=1),
            (self.bundles.totals.sum() - self.least) / parts,
        )
        links = seats, owners, newcomers, np.zeros(LONGEST_CHAIN)
        chain = Chain(*links, before, after, dice, np.array([surplus]))
        return loads_of(taken, taken - below, taken + above, 0), chain

    def _seating(self, papers: Flags) -> Seating:
        seats, problem = new_seat_lists(len(self._owners), self.problem.shape[1]), self.problem
        counts, watch = np.zeros(len(papers), np.int64), new_watch(*problem.shape)
        seating = Seating(
            self.bundles, self._owners, seats, watch, problem.scores.tolerances, counts, 0
        )
        link_seats(seating, np.flatnonzero(papers[self._owners]))
        return seating

    def _seating_with_envy(self) -> Seating:
        if self._watched is None:
            problem, papers = self.problem, self.problem.shape[0]
            seating, paper = self._seating(np.ones(papers, np.bool_)), 0
            rows = self.rows
            longest = int(np.diff(rows.starts).max()) if rows.sparse else rows.width
            seating = seating._replace(spare=LONGEST_CHAIN * longest)
            envious = np.flatnonzero(measure_envy(problem, self.pairs, self.threads).bars > -np.inf)
            count_envy_by(self.rows, seating, new_violations(papers), envious)
            while paper < papers:
                seating = self._with_room_to_watch(seating)
                paper = watch_from(self.rows, self.bundles, seating.watch, paper)
            self._watched = seating
        return self._watched

    def _with_room_to_watch(self, seating: Seating) -> Seating:
        watchers = with_spare_chunks(seating.watch.watchers, seating.spare)
        return seating._replace(watch=seating.watch._replace(watchers=watchers))

    def _anneal(
        self, seating: Seating, share: tuple[Loads, Chain], aims: Aims, steps: int, papers: Ints
    ) -> Seating:
        seats, work = self._movable_seats(papers), np.zeros(2, np.int64)
        while steps > 0 and len(seats):
            seating = self._with_room_to_watch(seating)
            work[0] = portion = min(steps, STEPS_PER_CALL)
            anneal(self.rows, seating, share[0], self.lists, aims, share[1], seats, work)
            steps -= portion - int(work[0])
        return seating
