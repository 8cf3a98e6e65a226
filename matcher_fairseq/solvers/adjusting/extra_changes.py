"""Spends a few more removals of earlier pairs on envy, and then on the lowest papers.

An *exchange* gives a paper a better reviewer in place of its worst. The newcomer either has room,
or leaves another paper, which gets a replacement. Its *cost* is the number of earlier pairs that it
removes, less those that it brings back.
"""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...assignment.seats import SeatChange
from ...kernels.violations import measure_envy
from ...problem import Problem
from ...problem.pairs import Pairs
from .standings import Standings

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
        moves: The changes, in the order in which to make them.
        lift: How much the paper's mean rises; or, if that is less, how far a paper that gives up
            the reviewer stays above the paper's present mean.
        cost: The earlier pairs that it removes, less those that it brings back.
    """

    moves: list[SeatChange]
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


def with_extra_changes(problem: Problem, pairs: Pairs, earlier: Pairs, budget: int) -> Pairs:
    """Return the valid assignment `pairs`, made fairer by removing more of the `earlier` pairs.

    The result has at most `budget` fewer of them. No exchange adds to the violations of WEF1, or
    takes a paper's total below the lowest that there was.
    """
    standings = Standings(problem, pairs)
    spender = _Spender(standings, earlier, budget)
    for _ in range(ENVY_ROUNDS):
        has_changed = spender.serve(_envious_papers(standings), _Purpose.END_ENVY)
        if not has_changed:
            break
    spender.serve(_lowest_papers(standings), _Purpose.RAISE_LOW_PAPERS)
    return standings.seats.pairs


def _envious_papers(standings: Standings) -> list[int]:
    envy = measure_envy(standings.problem, standings.seats.pairs)
    is_envious = envy.bars > -np.inf  # only an envious paper has a total that it must reach
    return np.flatnonzero(is_envious).tolist()


def _lowest_papers(standings: Standings) -> list[int]:
    """Return the `LOW_SHARE` of the papers with the lowest means, and one more, lowest first."""
    papers = np.flatnonzero(standings.problem.demands)
    lowest_first = papers[np.argsort(standings.means[papers], kind="stable")]
    count = int(LOW_SHARE * len(papers)) + 1
    return lowest_first[:count].tolist()


class _Spender:
    """Chooses exchanges and makes them, until its budget of removals is used up."""

    def __init__(self, standings: Standings, earlier: Pairs, budget: int) -> None:
        self.standings = standings
        self.earlier = earlier
        self.removals_left = budget

    def serve(self, papers: list[int], purpose: _Purpose) -> bool:
        """Make one exchange at a time, for the neediest of these papers; say whether any was made.

        A paper drops out once it has no exchange that serves the purpose.
        """
        needs = {paper: self._need(paper, purpose) for paper in papers}
        has_changed = False
        while needs and self.removals_left > 0:
            neediest = max(needs, key=lambda paper: needs[paper])
            exchange = self._best_exchange(neediest, purpose)
            if exchange is None:
                del needs[neediest]
                continue
            self.removals_left -= exchange.cost
            self.standings.try_moves(exchange.moves)
            needs[neediest] = self._need(neediest, purpose)
            has_changed = True
        return has_changed

    def _need(self, paper: int, purpose: _Purpose) -> tuple[int, float]:
        """Return a key that is highest for the paper that envies most, then for the lowest."""
        envied = len(self.standings.envied_by(paper)) if purpose is _Purpose.END_ENVY else 0
        return envied, -float(self.standings.means[paper])

    def _best_exchange(self, paper: int, purpose: _Purpose) -> _Exchange | None:
        """Try out the paper's most promising exchanges, and return the best that will do."""
        best = None
        best_worth = None
        for exchange in self._promising_exchanges(paper):
            ended = self._violations_ended_by(exchange.moves)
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
        tolerance = self.standings.problem.scores.tolerances[paper]
        exchanges = []
        for moves, lift in _ways_to_improve(self.standings, paper):
            if lift > tolerance:
                exchange = _Exchange(moves, lift, self._cost(moves))
                if exchange.cost <= self.removals_left:
                    exchanges.append(exchange)
        exchanges.sort(key=lambda exchange: -exchange.lift_per_removal)
        return exchanges[:EXCHANGES_TRIED]

    def _violations_ended_by(self, moves: list[SeatChange]) -> int | None:
        """Return how many fewer violations the moves would leave, or None if they break a rule."""
        papers = [move.paper for move in moves]
        before = self.standings.count_violations(papers)
        if not self.standings.try_moves(moves):
            return None
        after = self.standings.count_violations(papers)
        self.standings.undo(moves)
        return before - after

    def _cost(self, moves: list[SeatChange]) -> int:
        """Return how many earlier pairs the moves remove, less those that they bring back."""
        cost = 0
        for move in moves:
            earlier_reviewers = self.earlier.row(move.paper)
            if move.old in earlier_reviewers:
                cost += 1
            if move.new in earlier_reviewers:
                cost -= 1
        return cost


def _ways_to_improve(standings: Standings, paper: int) -> Iterator[tuple[list[SeatChange], float]]:
    """Yield the moves and the lift of each way to replace the paper's worst unforced reviewer.

    All keep the loads within bounds. The rules are not yet checked.
    """
    seats = standings.seats
    scores = standings.problem.scores.row(paper)
    movable = [reviewer for reviewer in seats.reviewers[paper] if seats.is_movable(paper, reviewer)]
    if not movable:
        return
    worst = min(movable, key=lambda reviewer: scores[reviewer])

    for better in seats.candidates(paper)[:REVIEWERS_CONSIDERED].tolist():
        gain = (scores[better] - scores[worst]) / standings.sizes[paper]
        if gain <= standings.problem.scores.tolerances[paper]:
            return  # the remaining candidates are no better
        upgrade = SeatChange(paper, old=worst, new=better)
        if seats.has_room(better) and _can_lose_a_paper(standings, worst):
            yield [upgrade], gain
        for donor in seats.papers[better]:
            refill = _best_refill(standings, donor, upgrade)
            if refill is None:
                continue
            donor_move, donor_mean = refill
            if not _is_new_low(standings, donor, donor_mean):
                yield [donor_move, upgrade], min(gain, donor_mean - standings.means[paper])


def _best_refill(
    standings: Standings, donor: int, upgrade: SeatChange
) -> tuple[SeatChange, float] | None:
    """Return the best move by which the donor gives up the upgrade's newcomer, and its mean then.

    It can take the reviewer whom the upgrade frees; or anyone with room, if the freed one may be
    left with a paper less. Return None if there is nobody, or the newcomer is forced on it.
    """
    seats = standings.seats
    problem = standings.problem
    lost = upgrade.new
    freed = upgrade.old
    if not seats.is_movable(donor, lost):
        return None

    if _can_lose_a_paper(standings, freed):
        can_come = seats.loads < problem.max_papers
    else:
        can_come = np.zeros(problem.shape[1], np.bool_)
    can_come[freed] = True
    can_come &= seats.is_open_to(donor)

    scores = problem.scores.row(donor)
    best = int(np.where(can_come, scores, -np.inf).argmax())
    if not can_come[best]:
        return None
    change_of_mean = (scores[best] - scores[lost]) / standings.sizes[donor]
    return SeatChange(donor, old=lost, new=best), standings.means[donor] + change_of_mean


def _is_new_low(standings: Standings, paper: int, mean: float) -> bool:
    """Say whether the paper's total at this mean would be below the lowest that there was.

    Where demands differ, a paper with a high mean can still have the lowest total.
    """
    tolerance = standings.problem.scores.tolerances[paper]
    return bool(mean * standings.sizes[paper] < standings.lowest_at_start - tolerance)


def _can_lose_a_paper(standings: Standings, reviewer: int) -> bool:
    """Say whether the reviewer is above their minimum."""
    return bool(standings.seats.loads[reviewer] > standings.problem.min_papers[reviewer])
