"""How long a search under rules may go on.

By default it counts *work*, so that no result depends on how fast or how busy the machine is. Each
step counts what it did, such as the scores that it read, at rates that make a unit about a second
on an idle core. A time limit replaces that: the allowance then counts seconds, and no work.
"""

import math
import time

from ..problem import Problem
from .options import Options

# The work that a search may do on any venue. More solves harder venues, and makes the user wait
# longer to hear that it gave up.
USUAL_WORK = 60
# What is added for each seat, as a larger venue needs more paths. More has the same effect there.
WORK_PER_SEAT = 0.0005


class AllowanceUsedUpError(Exception):
    """The work or the time allowed ran out before there was an answer."""


class Allowance:
    """An amount of work or of time, which a search uses up.

    Args:
        size: How much there is. Without it there is no limit.
        counts_seconds: Whether that is in seconds from now, rather than in units of work.
        whole: The allowance of which this is a part, and which is spent along with it.
    """

    def __init__(
        self,
        size: float = math.inf,
        *,
        counts_seconds: bool = False,
        whole: "Allowance | None" = None,
    ) -> None:
        self.counts_seconds = counts_seconds
        self._size = size
        self._whole = whole
        self._work_done = 0.0
        self._started_at = time.monotonic()

    @property
    def left(self) -> float:
        """The work or the seconds that remain, which are never below 0."""
        return max(self._size - self._used, 0)

    @property
    def is_used_up(self) -> bool:
        """Whether nothing is left."""
        return self.left == 0

    def check(self) -> None:
        """Raise an `AllowanceUsedUpError` if nothing is left."""
        if self.is_used_up:
            raise AllowanceUsedUpError

    def spend(self, work: float) -> None:
        """Count work that has been done."""
        self._work_done += work
        if self._whole is not None:
            self._whole.spend(work)

    def part(self, share: float) -> "Allowance":
        """Return a part that starts now, and has this share of the size."""
        return Allowance(share * self._size, counts_seconds=self.counts_seconds, whole=self)

    def up_to(self, share: float) -> "Allowance":
        """Return the part that ends when this share is used, counting what has been so far."""
        size = share * self._size - self._used
        return Allowance(size, counts_seconds=self.counts_seconds, whole=self)

    @property
    def _used(self) -> float:
        if self.counts_seconds:
            return time.monotonic() - self._started_at
        return self._work_done


def allowance_for(problem: Problem, options: Options) -> Allowance:
    """Return a new allowance for one search: of seconds if there is a time limit, else of work."""
    if options.time_limit:
        return Allowance(options.share_of_allowance * options.time_limit, counts_seconds=True)
    work = USUAL_WORK + WORK_PER_SEAT * int(problem.demands.sum())
    return Allowance(options.share_of_allowance * work)
