"""Changes a valid assignment by chains of exchanges, in pursuit of given aims.

`Exchanges` is the Python side, and prepares the arrays for the compiled loops:

random_chains   proposes short chains at random
long_chains     proposes long chains, steered toward reviewers with room
chains          decides whether a proposed chain pays, and makes it
envy_counts     finds the violations that a chain ends and those that it causes
seating         the assignment as these loops read it, and what counts as better

In those modules, Numba compiles the functions that are marked as kernels, which Python calls, and
as `@compiled` or `@inlined`, which only compiled code calls. They cannot allocate, so they are
handed all their arrays in named tuples. Two of those come from `kernels/`: `rows` holds each
paper's scores and who is eligible, and `loads` the reviews that each reviewer has `taken`, with the
`least` and the `most` allowed. `wide(number)` is the number as a 64-bit integer, which saves
compiling a function once more for a constant or a narrower type. A helper takes plain arrays where
it can, as a large tuple is slow to compile.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles, Loads, bundles_of, labels_of, loads_of, pairs_of
from ...kernels.rows import by_paper
from ...kernels.rulebook import new_rulebook
from ...kernels.shortlists import as_shortlists
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints, owners_of, starts_of
from ...problem.pairs import Pairs
from ..run import Run
from .chains import Chain, make_if_it_pays, new_chain
from .envy_counts import with_envy_counted
from .long_chains import MOST_LONG_LINKS, Guide, lower_freeing_costs, try_long_chains
from .random_chains import Sampler, try_random_chains
from .seating import Aims, Seating, new_seating, with_room_to_watch

# From this many seats on, batches that ignore envy work on two halves of the papers at once.
# Raising it keeps more venues whole, on one thread.
SPLIT_FROM_SEATS = 12_000

# The steps, and the long chains, between two returns to Python. More delay Ctrl-C, and do not
# change the result.
STEPS_PER_CALL = 100_000
LONG_CHAINS_PER_CALL = 20_000

# The long chains that are tried from each seat. More trade time for gain.
TRIES_PER_SEAT = 2

# The passes over all seats that estimate the costs of freeing. More see further, in more time.
SWEEPS = 6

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
        start: Pairs,
        run: Run,
        *,
        candidates: Pairs | None = None,
        reward: float = 0.0,
        seed: int = 0,
    ) -> None:
        """Begin with the valid assignment `start`.

        Chains draw on its pairs and on the `candidates`, and heed labels if there is a `reward`.
        """
        self.least_total = -np.inf
        self._problem = problem
        self._run = run
        self._labels = labels_of(problem, reward)
        self._rows = by_paper(problem)
        held = start.without(problem.forced)
        self._candidates = as_shortlists(self._rows, held.union(candidates or held))
        self._bundles = bundles_of(problem, start, new_rulebook(problem))
        self._generator = np.random.default_rng(seed)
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

    @property
    def violations(self) -> int:
        """The number of violations."""
        return int(self.violation_counts.sum()) // 2  # each is counted at both of its papers

    @property
    def bundles(self) -> Bundles:
        """Who sits in each seat. It must only be read."""
        return self._bundles

    def try_chain(self, seats: Sequence[int], reviewers: Sequence[int]) -> bool:
        """Put these reviewers in these seats if that keeps the rules, and say whether it does.

        The seats are of different papers, and the caller sees to eligibility and the loads. To undo
        it, put the earlier reviewers back.
        """
        seating = self._counted_seating = with_room_to_watch(self._seating_with_envy())
        papers = self._problem.shape[0]
        chain = new_chain(most_links=len(seats), papers_to_check=papers, seed=0, surplus=np.inf)
        chain.seats[:] = seats
        chain.papers[:] = self._seat_papers[chain.seats]
        chain.reviewers[:] = reviewers
        chain.scores[:] = self._problem.scores.at(chain.papers, chain.reviewers)
        counting_envy = Aims(floors=np.empty(0), violation_penalty=1.0)
        return make_if_it_pays(self._rows, seating, counting_envy, chain, len(seats), np.inf)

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
        seating, loads, chain = self._whole_portion(aims)
        guide = Guide(
            candidates=self._candidates,
            freeing_costs=np.where(loads.taken < loads.most, 0.0, np.inf),
            link_cost=link_cost,
        )
        self._estimate_freeing_costs(seating, aims, guide)
        seats = np.tile(self._movable_seats(papers), TRIES_PER_SEAT)
        while len(seats) > 0:
            seating = with_room_to_watch(seating)
            next_seats = seats[:LONG_CHAINS_PER_CALL]
            tried = try_long_chains(self._rows, seating, loads, aims, guide, chain, next_seats)
            seats = seats[tried:]
        self._counted_seating = seating if aims.counts_envy else None

    def _estimate_freeing_costs(self, seating: Seating, aims: Aims, guide: Guide) -> None:
        """Lower the guide's costs. With many seats, each half of the papers has its own thread."""
        part_count = 2 if len(self._seat_papers) >= SPLIT_FROM_SEATS else 1
        parts = np.array_split(np.arange(self._problem.shape[0]), part_count)

        def sweep(papers: Ints) -> Floats:
            own = guide._replace(freeing_costs=guide.freeing_costs.copy())
            lower_freeing_costs(seating, aims, own, papers)
            return own.freeing_costs

        for _ in range(SWEEPS):
            guide.freeing_costs[:] = np.min(self._run.on_threads(sweep, parts), axis=0)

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

        self._run.on_threads(run_part, range(len(parts)))

    def _independent_parts(self) -> list[Flags]:
        """Return two random halves of the papers, as masks; or all in one, if there are few seats.

        The halves share no seat, so they can work at once. The rule against reciprocal reviewing
        would link them, so it too keeps the papers together.
        """
        is_in_first_half = self._generator.random(self._problem.shape[0]) < 0.5
        has_many_seats = len(self._seat_papers) >= SPLIT_FROM_SEATS
        if has_many_seats and self._problem.rules.authors is None:
            return [is_in_first_half, ~is_in_first_half]
        return [self._all_papers]

    def _run_portion(self, portion: _Portion, aims: Aims, steps: int, papers: Ints) -> Seating:
        """Spend the steps on random chains. Return the seating, which may have had to grow."""
        seating, loads, chain = portion
        sampler = Sampler(
            candidates=self._candidates,
            seats=self._movable_seats(papers),
        )
        turn = 0
        while steps > 0 and len(sampler.seats) > 0:
            seating = with_room_to_watch(seating)
            allowed = min(steps, STEPS_PER_CALL)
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
            most_links=MOST_LONG_LINKS,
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
                most_links=MOST_LONG_LINKS,
                threads=self._run.threads,
            )
        return self._counted_seating
