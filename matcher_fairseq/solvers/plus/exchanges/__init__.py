"""Changes a valid assignment by chains of exchanges, in pursuit of given aims.

`Exchanges` is the Python side, and prepares the arrays for the compiled loops:

aims            what counts as better, and what one exchange gains
random_chains   proposes short chains at random
long_chains     proposes long chains, steered toward reviewers with room
chains          decides whether a proposed chain pays, and makes it
envy_counts     finds the violations that a chain ends and those that it causes
seating         the assignment, as these loops read it

In those modules, Numba compiles the functions that are marked as kernels, which Python calls, and
as `@step` or `@inlined`, which only compiled code calls. (`@step` has nothing to do with the steps
of a batch.) They cannot allocate, so they are handed all their arrays in named tuples. Two of those
come from `kernels/`: `rows` holds each paper's scores and who is eligible, and `loads` the reviews
that each reviewer has `taken`, with the `least` and the `most` allowed. `wide(number)` is the
number as a 64-bit integer, which saves compiling a function once more for a constant or a narrower
type. A helper takes plain arrays where it can, as a large tuple is slow to compile.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.bundles import Loads, bundles_of, loads_of, pairs_of
from ....kernels.labels import Labels
from ....kernels.rows import by_paper
from ....kernels.rulebook import new_rulebook
from ....kernels.shortlists import Shortlists, new_shortlists
from ....kernels.threads import on_threads
from ....problem import Problem
from ....problem.arrays import Flags, Floats, Ints, owners_of, starts_of
from ....problem.pairs import Pairs
from ..tuning import Tuning
from .aims import Aims
from .chains import Chain, new_chain
from .envy_counts import with_envy_counted
from .long_chains import Guide, estimate_freeing_costs, try_long_chains
from .random_chains import Sampler, try_random_chains
from .seating import Seating, new_seating, with_room_to_watch

DICE_SEEDS = 2**62  # how many seeds a chain's own generator can be given


class _Portion(NamedTuple):
    """What one thread needs in order to change some papers without regard to the other threads."""

    seating: Seating  # in which only those papers' seats can be found
    loads: Loads  # with its share of each reviewer's room
    chain: Chain  # with its share of the total that may be given up


class Exchanges:
    """An assignment under improvement. Every chain leaves it valid, and within the venue's rules.

    Attributes:
        least_total: No chain lowers the total to less than this. The caller may set it at any time.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        start: Pairs,
        candidates: Pairs,
        labels: Labels,
        tuning: Tuning,
        threads: int | None,
    ) -> None:
        """Begin with the valid assignment `start`, whose pairs become candidates too."""
        self.least_total = -np.inf
        self._problem = problem
        self._labels = labels
        self._tuning = tuning
        self._threads = threads
        self._rows = by_paper(problem)
        self._candidates = _as_shortlists(problem, candidates.union(start.without(problem.forced)))
        self._bundles = bundles_of(problem, start, new_rulebook(problem))
        self._most_links = max(tuning.random_chains.most_links, tuning.long_chains.most_links)
        self._generator = np.random.default_rng(tuning.random_chains.seed)
        self._all_papers = np.ones(problem.shape[0], np.bool_)

        self._seat_papers = owners_of(self._bundles.starts).astype(np.int64)
        first_unforced = self._bundles.starts[:-1] + self._bundles.forced
        self._is_movable = np.arange(len(self._seat_papers)) >= first_unforced[self._seat_papers]
        # Counting all violations is slow, so the counts are kept until chains that ignore envy run.
        self._counted_seating: Seating | None = None

    @property
    def pairs(self) -> Pairs:
        """The assignment as it stands."""
        return pairs_of(self._bundles, self._problem.shape)

    @property
    def totals(self) -> Floats:
        """Each paper's total, which chains change in place."""
        return self._bundles.totals

    @property
    def violation_counts(self) -> Ints:
        """For each paper, the violations that it is part of, as the judge or as the envied."""
        return self._seating_with_envy().violation_counts

    def run_random_chains(self, aims: Aims, steps: int, papers: Ints) -> None:
        """Try random chains from these papers' seats in turn, and make those that pay.

        A paper that is listed twice gets twice the turns.
        """
        if aims.counts_envy:
            portion = self._whole_portion(aims)
            self._counted_seating = self._run_portion(portion, aims, steps, papers)
        else:
            self._counted_seating = None
            self._run_in_parts(aims, steps, papers)

    def run_long_chains(self, aims: Aims, papers: Ints, link_cost: float) -> None:
        """Try long chains from each seat of these papers, in their order, and make those that pay.

        `link_cost` is in points of score, and steers toward shorter chains.
        """
        tuning = self._tuning.long_chains
        seating, loads, chain = self._whole_portion(aims)
        guide = Guide(
            candidates=self._candidates,
            freeing_costs=np.empty(self._problem.shape[1]),
            link_cost=link_cost,
            most_links=tuning.most_links,
            give_up_ratio=float(tuning.give_up_ratio),
        )
        estimate_freeing_costs(seating, loads, aims, guide, chain, tuning.sweeps)
        seats = np.tile(self._movable_seats(papers), tuning.tries_per_seat)
        while len(seats) > 0:
            seating = with_room_to_watch(seating)
            next_seats = seats[: tuning.chains_per_call]
            tried = try_long_chains(self._rows, seating, loads, aims, guide, chain, next_seats)
            seats = seats[tried:]
        self._counted_seating = seating if aims.counts_envy else None

    def _run_in_parts(self, aims: Aims, steps: int, papers: Ints) -> None:
        """Run random chains that ignore envy, with each part of the papers on its own thread."""
        parts = self._independent_parts()
        # All shares are fixed before any part runs, so the number of threads changes nothing.
        portions = []
        for index, is_in_part in enumerate(parts):
            portions.append(self._portion(self._seating_of(is_in_part), aims, index, len(parts)))

        def run_part(index: int) -> None:
            own_papers = papers[parts[index][papers]]
            self._run_portion(portions[index], aims, steps // len(parts), own_papers)

        on_threads(run_part, range(len(parts)), self._threads)

    def _independent_parts(self) -> list[Flags]:
        """Return two random halves of the papers, as masks; or all in one, if there are few seats.

        The halves share no seat, so they can work at once. The rule against reciprocal reviewing
        would link them, so it too keeps the papers together.
        """
        is_in_first_half = self._generator.random(self._problem.shape[0]) < 0.5
        has_many_seats = len(self._seat_papers) >= self._tuning.random_chains.split_from_seats
        if has_many_seats and self._problem.rules.authors is None:
            return [is_in_first_half, ~is_in_first_half]
        return [self._all_papers]

    def _run_portion(self, portion: _Portion, aims: Aims, steps: int, papers: Ints) -> Seating:
        """Spend the steps on random chains. Return the seating, which may have had to grow."""
        tuning = self._tuning.random_chains
        seating, loads, chain = portion
        sampler = Sampler(
            candidates=self._candidates,
            seats=self._movable_seats(papers),
            most_links=tuning.most_links,
            candidate_one_in=tuning.candidate_one_in,
            checks_per_step=tuning.checks_per_step,
        )
        turn = 0
        while steps > 0 and len(sampler.seats) > 0:
            seating = with_room_to_watch(seating)
            allowed = min(steps, tuning.steps_per_call)
            taken, turn = try_random_chains(
                self._rows, seating, loads, aims, sampler, chain, allowed, turn
            )
            steps -= taken
        return seating

    def _movable_seats(self, papers: Ints) -> Ints:
        """Return the seats of these papers, in their order, less those of forced reviewers."""
        demands = self._problem.demands[papers]
        starts_in_list = starts_of(demands)
        shifts = self._bundles.starts[papers] - starts_in_list[:-1]
        seats = np.repeat(shifts, demands) + np.arange(starts_in_list[-1])
        return seats[self._is_movable[seats]]

    def _whole_portion(self, aims: Aims) -> _Portion:
        """Return the portion of a thread that works alone, on all papers."""
        if aims.counts_envy:
            seating = self._seating_with_envy()
        else:
            seating = self._seating_of(self._all_papers)
        return self._portion(seating, aims, index=0, part_count=1)

    def _portion(self, seating: Seating, aims: Aims, index: int, part_count: int) -> _Portion:
        """Return the portion of part `index`, with an equal share of the room and the surplus."""
        surplus = self.totals.sum() - self.least_total
        chain = new_chain(
            most_links=self._most_links,
            papers_to_check=self._problem.shape[0] if aims.counts_envy else 0,
            seed=int(self._generator.integers(DICE_SEEDS)),
            surplus=surplus / part_count,
        )
        return _Portion(seating=seating, loads=self._loads_of_part(index, part_count), chain=chain)

    def _loads_of_part(self, index: int, part_count: int) -> Loads:
        """Return the loads, with limits so narrow that all parts together keep the real ones."""
        reviewer_count = self._problem.shape[1]
        taken = np.bincount(self._bundles.reviewers, minlength=reviewer_count)
        # Where room does not divide evenly, the parts take turns at rounding up.
        rounding = (np.arange(reviewer_count) + index) % part_count
        may_gain = (self._problem.max_papers - taken + rounding) // part_count
        may_lose = (taken - self._problem.min_papers + rounding) // part_count
        empty_seats = 0
        return loads_of(taken, taken - may_lose, taken + may_gain, empty_seats)

    def _seating_of(self, is_included: Flags) -> Seating:
        """Return a seating in which chains can reach the marked papers only, with no envy known."""
        return new_seating(
            self._problem, self._bundles, self._labels, self._seat_papers, is_included
        )

    def _seating_with_envy(self) -> Seating:
        """Return a seating of all papers whose counts of violations are up to date."""
        if self._counted_seating is None:
            self._counted_seating = with_envy_counted(
                self._seating_of(self._all_papers),
                problem=self._problem,
                rows=self._rows,
                most_links=self._most_links,
                threads=self._threads,
            )
        return self._counted_seating


def _as_shortlists(problem: Problem, candidates: Pairs) -> Shortlists:
    """Return the candidates and their scores as a table with one row for each paper."""
    sizes = candidates.per_row()
    papers = candidates.rows
    places = np.arange(len(candidates)) - candidates.starts[papers]
    lists = new_shortlists(len(sizes), max(int(sizes.max()), 1))
    lists.reviewers[papers, places] = candidates.columns
    lists.scores[papers, places] = problem.scores.at(papers, candidates.columns)
    lists.sizes[:] = sizes
    return lists
