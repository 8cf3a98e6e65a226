"""Spends a few more removals of earlier pairs on envy, and then on the lowest papers.

An *exchange* gives a paper a better reviewer in place of its worst. The newcomer either has room,
or leaves another paper, which gets a replacement. Its *cost* is the number of earlier pairs that it
removes, less those that it brings back.
"""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...kernels.envy import mean_score, measure_envy
from ...kernels.rows import by_paper, eligible
from ...problem import Problem
from ...problem.arrays import Floats, Ints, owners_of
from ...problem.pairs import Pairs
from ..exchanges import Exchanges
from ..run import Run

# How many of a paper's best reviewers are considered for it. More finds more exchanges, slower.
REVIEWERS_CONSIDERED = 40

# How many of a paper's most promising exchanges are tried out. More chooses better, but each one
# costs two counts of envy.
EXCHANGES_TRIED = 8

# How often at most the envious papers are listed and served. More can also end the envy that the
# earlier rounds caused, at one count over the whole venue each.
ENVY_ROUNDS = 4

# The share of the papers that count as the lowest. More lets the budget reach better-off papers.
LOW_SHARE = 0.1

# Removals that are added to an exchange's cost before a benefit is divided by it, since an exchange
# can be free. More favours the large benefit over the cheap one.
BASE_COST_FOR_LIFT = 1
BASE_COST_FOR_ENVY = 0.5


class _Purpose(Enum):
    """What removals are being spent on."""

    END_ENVY = auto()  # an exchange must lower the number of violations
    RAISE_LOW_PAPERS = auto()  # it need only not raise it


class _Exchange(NamedTuple):
    """One way to give a paper a better reviewer.

    Attributes:
        seats: Those that change hands.
        reviewers: Who takes each.
        lift: How much the paper's mean rises; or, if that is less, how far a paper that gives up
            the reviewer stays above the paper's present mean.
        cost: The earlier pairs that it removes, less those that it brings back.
    """

    seats: list[int]
    reviewers: list[int]
    lift: float
    cost: int

    @property
    def lift_per_removal(self) -> float:
        """How promising the exchange is, before any envy is counted."""
        return self.lift / (max(self.cost, 0) + BASE_COST_FOR_LIFT)


class _Worth(NamedTuple):
    """What an exchange achieves for its cost. These compare by envy first, and then by lift."""

    violations_ended_per_removal: float
    lift_per_removal: float


def with_extra_changes(
    problem: Problem, pairs: Pairs, earlier: Pairs, budget: int, run: Run
) -> Pairs:
    """Return the valid assignment `pairs`, made fairer by removing more of the `earlier` pairs.

    The result has at most `budget` fewer of them. No exchange adds to the violations of WEF1, or
    takes a paper's total below the lowest that there was.
    """
    spender = _Spender(problem, Exchanges(problem, pairs, run), earlier, budget)
    for _ in range(ENVY_ROUNDS):
        envious = measure_envy(problem, spender.exchanges.pairs, run.threads).envious_papers
        if not spender.serve(envious, _Purpose.END_ENVY):
            break
    spender.serve(spender.lowest_papers(), _Purpose.RAISE_LOW_PAPERS)
    return spender.exchanges.pairs


class _Spender:
    """Chooses exchanges and makes them, until its budget of removals is used up."""

    def __init__(self, problem: Problem, exchanges: Exchanges, earlier: Pairs, budget: int) -> None:
        self.exchanges = exchanges
        self._problem = problem
        self._rows = by_paper(problem)
        self._bundles = exchanges.bundles
        self._seat_papers = owners_of(self._bundles.starts)
        self._loads = exchanges.pairs.per_column()
        self._earlier = earlier
        self._removals_left = budget
        self._lowest_at_start = exchanges.totals[problem.demands > 0].min(initial=np.inf)

    def lowest_papers(self) -> Ints:
        """Return the `LOW_SHARE` of the papers with the lowest means, and one more."""
        papers = np.flatnonzero(self._problem.demands)
        means = self.exchanges.totals[papers] / self._problem.demands[papers]
        return papers[np.argsort(means, kind="stable")[: int(LOW_SHARE * len(papers)) + 1]]

    def serve(self, papers: Ints, purpose: _Purpose) -> bool:
        """Make one exchange at a time, for the neediest of these papers; say whether any was made.

        A paper drops out once it has no exchange that serves the purpose.
        """
        needs = {paper: self._need(paper, purpose) for paper in papers.tolist()}
        has_changed = False
        while needs and self._removals_left > 0:
            neediest = max(needs, key=lambda paper: needs[paper])
            exchange = self._best_exchange(neediest, purpose)
            if exchange is None:
                del needs[neediest]
                continue
            self._removals_left -= exchange.cost
            np.subtract.at(self._loads, self._bundles.reviewers[exchange.seats], 1)
            np.add.at(self._loads, exchange.reviewers, 1)
            self.exchanges.try_chain(exchange.seats, exchange.reviewers)
            needs[neediest] = self._need(neediest, purpose)
            has_changed = True
        return has_changed

    def _need(self, paper: int, purpose: _Purpose) -> tuple[int, float]:
        """Return a key that is highest for the paper in most violations, then for the lowest."""
        violations = self.exchanges.violation_counts[paper] if purpose is _Purpose.END_ENVY else 0
        return int(violations), -mean_score(self._bundles, paper)

    def _best_exchange(self, paper: int, purpose: _Purpose) -> _Exchange | None:
        """Try out the paper's most promising exchanges, and return the best that will do."""
        best = None
        best_worth = None
        for exchange in self._promising_exchanges(paper):
            ended = self._violations_ended_by(exchange)
            if ended is None or ended < 0:
                continue
            if ended == 0 and purpose is _Purpose.END_ENVY:
                continue
            ended_per_removal = ended / (max(exchange.cost, 0) + BASE_COST_FOR_ENVY)
            worth = _Worth(ended_per_removal, exchange.lift_per_removal)
            if best_worth is None or worth > best_worth:
                best = exchange
                best_worth = worth
        return best

    def _promising_exchanges(self, paper: int) -> list[_Exchange]:
        """Return the few exchanges within the budget that lift the paper most for their cost."""
        tolerance = self._problem.scores.tolerances[paper]
        exchanges = [
            exchange
            for exchange in self._ways_to_improve(paper)
            if exchange.lift > tolerance and exchange.cost <= self._removals_left
        ]
        exchanges.sort(key=lambda exchange: -exchange.lift_per_removal)
        return exchanges[:EXCHANGES_TRIED]

    def _violations_ended_by(self, exchange: _Exchange) -> int | None:
        """Return how many fewer violations it would leave, or None if it breaks a rule."""
        before = self.exchanges.violations
        holders = self._bundles.reviewers[exchange.seats].tolist()
        if not self.exchanges.try_chain(exchange.seats, exchange.reviewers):
            return None
        after = self.exchanges.violations
        self.exchanges.try_chain(exchange.seats, holders)
        return before - after

    def _ways_to_improve(self, paper: int) -> Iterator[_Exchange]:
        """Yield each way to replace the paper's worst unforced reviewer.

        All keep the loads within bounds. The rules are not yet checked.
        """
        bundles = self._bundles
        first, end = bundles.starts[paper] + bundles.forced[paper], bundles.starts[paper + 1]
        if first == end:
            return
        seat = int(first + bundles.scores[first:end].argmin())
        freed = int(bundles.reviewers[seat])
        reviewers, scores = self._open_to(paper)
        for place in np.argsort(-scores, kind="stable")[:REVIEWERS_CONSIDERED].tolist():
            better = int(reviewers[place])
            gain = (scores[place] - bundles.scores[seat]) / bundles.sizes[paper]
            if gain <= self._problem.scores.tolerances[paper]:
                return  # the remaining candidates are no better
            if self._loads[better] < self._problem.max_papers[better] and self._can_lose_one(freed):
                yield self._exchange([seat], [better], gain)
            for donated in np.flatnonzero(bundles.reviewers == better).tolist():
                refill = self._best_refill(donated, freed)
                if refill is not None:
                    replacement, donor_mean = refill
                    lift = min(gain, donor_mean - mean_score(bundles, paper))
                    yield self._exchange([donated, seat], [replacement, better], lift)

    def _best_refill(self, seat: int, freed: int) -> tuple[int, float] | None:
        """Return who best takes over a seat whose reviewer is given up, and its paper's mean then.

        That is the freed reviewer; or anyone with room, if the freed one may be left with a paper
        less. Return None if there is nobody, the seat is forced, or its paper would become the
        lowest that there was.
        """
        bundles = self._bundles
        donor = int(self._seat_papers[seat])
        if seat < bundles.starts[donor] + bundles.forced[donor]:
            return None
        reviewers, scores = self._open_to(donor)
        has_room = self._loads[reviewers] < self._problem.max_papers[reviewers]
        can_come = (reviewers == freed) | (has_room & self._can_lose_one(freed))
        if not can_come.any():
            return None
        best = int(np.where(can_come, scores, -np.inf).argmax())
        total = bundles.totals[donor] + scores[best] - bundles.scores[seat]
        if total < self._lowest_at_start - self._problem.scores.tolerances[donor]:
            return None
        return int(reviewers[best]), total / bundles.sizes[donor]

    def _open_to(self, paper: int) -> tuple[Ints, Floats]:
        """Return those who could join the paper, loads and rules aside, and their scores."""
        reviewers, scores = eligible(self._rows, paper)
        is_open = self._problem.max_papers > 0
        is_open[self._bundles.reviewers[slice(*self._bundles.starts[paper : paper + 2])]] = False
        return reviewers[is_open[reviewers]], scores[is_open[reviewers]]

    def _can_lose_one(self, reviewer: int) -> bool:
        """Say whether the reviewer is above their minimum."""
        return bool(self._loads[reviewer] > self._problem.min_papers[reviewer])

    def _exchange(self, seats: list[int], reviewers: list[int], lift: float) -> _Exchange:
        """Return the exchange that puts these reviewers in these seats, with its cost."""
        cost = 0
        for seat, reviewer in zip(seats, reviewers, strict=True):
            earlier = self._earlier.row(self._seat_papers[seat])
            cost += int(self._bundles.reviewers[seat] in earlier) - int(reviewer in earlier)
        return _Exchange(seats, reviewers, lift, cost)
