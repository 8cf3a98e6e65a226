"""Holds the auctions of one run, and checks what they give."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from ...kernels.threads import cores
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
        self._by_reward: dict[float, ValidAuction | None] = {}
        self._is_abandoned = False

    @property
    def for_the_total(self) -> ValidAuction | None:
        """The auction with no reward for diversity."""
        return self.with_reward(0.0)

    def with_reward(self, reward: float) -> ValidAuction | None:
        """Return the auction with this reward for each distinct label. It is held only once."""
        if reward not in self._by_reward:
            self._by_reward[reward] = self._hold(reward)
        return self._by_reward[reward]

    @contextmanager
    def meanwhile(self, reward: float) -> Iterator[None]:
        """Hold an auction on a second thread while the block runs, if there may be one."""
        if (self._options.threads or cores()) < 2:
            yield
            return
        with ThreadPoolExecutor(1) as pool:
            try:
                auction = pool.submit(self.with_reward, reward)
                yield
                auction.result()
            except BaseException:
                self._is_abandoned = True  # so that an error or Ctrl-C need not wait for it
                raise

    def _may_go_on(self) -> bool:
        return not self._is_abandoned and self._has_time()

    def _hold(self, reward: float) -> ValidAuction | None:
        """Hold an auction, and fill any seats that it leaves open by transfer paths."""
        problem = self._problem
        opening = None if problem.draw is None else problem.draw.prices
        pairs, prices = hold_auction(
            problem, reward=reward, prices=opening, may_go_on=self._may_go_on
        )
        if len(pairs) < problem.demands.sum() and self._may_go_on():
            allowance = allowance_for(problem, self._options).part(SHARE_FOR_OPEN_SEATS)
            pairs = fullest_assignment(problem, pairs, progress=False, allowance=allowance).pairs
        return None if find_breaches(problem, pairs) else ValidAuction(pairs, prices)
