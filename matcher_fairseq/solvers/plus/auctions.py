"""Holds the auctions of one run, and checks what they give."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from ...problem import Problem
from ...problem.arrays import Floats
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ..allowance import allowance_for
from ..auction import hold_auction
from ..fair_sequence.picks_and_paths import fullest_assignment
from ..options import Options

AUCTION = "an auction"  # what a result's method calls such a start

# The share of a search's allowance for the seats that an auction leaves open. More saves more
# auctions, and takes longer to do without one.
SHARE_FOR_OPEN_SEATS = 0.1


class ValidAuction(NamedTuple):
    """An auction's assignment, which is valid, and the reviewers' prices in it."""

    pairs: Pairs
    prices: Floats


class Auctions:
    """The auctions of one problem. Each gives None if it ends on no valid assignment."""

    def __init__(self, problem: Problem, options: Options, has_time: Callable[[], bool]) -> None:
        self._problem = problem
        self._options = options
        self._has_time = has_time

    @cached_property
    def for_the_total(self) -> ValidAuction | None:
        """The auction with no reward for diversity. It starts from a draw's prices."""
        draw = self._problem.draw
        return self.with_reward(0.0, None if draw is None else draw.prices)

    def with_reward(self, reward: float, opening: Floats | None) -> ValidAuction | None:
        """Hold an auction from these prices, and fill any open seats by transfer paths."""
        problem = self._problem
        pairs, prices = hold_auction(
            problem, reward=reward, prices=opening, may_go_on=self._has_time
        )
        if len(pairs) < problem.demands.sum() and self._has_time():
            allowance = allowance_for(problem, self._options).part(SHARE_FOR_OPEN_SEATS)
            pairs = fullest_assignment(problem, pairs, progress=False, allowance=allowance).pairs
        return None if find_breaches(problem, pairs) else ValidAuction(pairs, prices)
