"""What lasts for a whole run: its inputs, its clock, and the best result so far."""

import math
import time
from typing import NamedTuple

import numpy as np

from ...errors import SolverFailedError
from ...kernels.violations import measure_envy
from ...problem import Problem
from ...problem.arrays import Floats
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ..allowance import allowance_for
from ..auction import hold_auction
from ..best_total import is_large
from ..fair_sequence import fair_sequence
from ..fair_sequence.picks_and_paths import fullest_assignment
from ..found import Found
from ..options import Options
from .tuning import Tuning

AUCTION = "an auction"  # what a result's method calls that start

# The share of a search's allowance for the seats that an auction leaves open. More saves more
# auctions, and takes longer to fall back on the baseline.
SHARE_FOR_OPEN_SEATS = 0.1


class RatedAssignment(NamedTuple):
    """A complete assignment, with the figures by which it is judged.

    Attributes:
        pairs: The assigned pairs, forced ones included.
        totals: The totals of the papers that have a demand.
        violations: The number of its violations.
        origin: How it was found, before any exchanges, as text for people.
        is_exchanged: Whether exchanges have worked on it since.
    """

    pairs: Pairs
    totals: Floats
    violations: int
    origin: str
    is_exchanged: bool = False

    @property
    def total(self) -> float:
        """The total of all papers."""
        return float(self.totals.sum())


class RunState:
    """Keeps the time and the best result. Making one starts the clock and runs FairSequence.

    A valid assignment that is given as `start` takes the place of FairSequence's.

    Attributes:
        problem: The venue to assign.
        options: The options of the run.
        tuning: The numbers that steer it.
        baseline: FairSequence's result, or the given start.
            Where FairSequence gives up, it is any valid assignment that is found otherwise.
        least_total: The lowest total that a result may have: the baseline's, unless FairSequence
            gave up.
        least_lowest: The same for the total of the lowest paper.
        best: The result that the run would return now. It is never worse than the baseline.
        tolerance: The largest difference in score that is only rounding.
        is_large: Whether the venue has so many seats that the slowest stages do less.
        is_cut_short: Whether `has_time` has found the time limit passed.
    """

    def __init__(
        self, problem: Problem, options: Options, tuning: Tuning, start: Found | None = None
    ) -> None:
        self.problem = problem
        self.options = options
        self.tuning = tuning
        self._deadline = time.monotonic() + (options.time_limit or math.inf)
        self.is_cut_short = False

        self.tolerance = float(problem.scores.tolerances.max())
        self.is_large = is_large(problem)

        self.least_total = -math.inf
        self.least_lowest = -math.inf
        try:
            found = fair_sequence(problem, options) if start is None else start
        except SolverFailedError:
            stand_in = self._any_valid()
            if stand_in is None:
                raise
            self.baseline = self.rate(stand_in.pairs, stand_in.method)
        else:
            self.baseline = self.rate(found.pairs, found.method)
            self.least_total = self.baseline.total
            self.least_lowest = float(self.baseline.totals.min(initial=math.inf))
        self.best = self.baseline

    @property
    def is_unimproved(self) -> bool:
        """Whether the best result is still the baseline."""
        return self.best is self.baseline

    def has_time(self) -> bool:
        """Say whether work may go on. If not, the result will say that it was cut short."""
        self.is_cut_short = time.monotonic() > self._deadline
        return not self.is_cut_short

    def rate(self, pairs: Pairs, origin: str, violations: int | None = None) -> RatedAssignment:
        """Return the pairs with their figures. Violations are counted unless they are given."""
        if violations is None:
            violations = measure_envy(self.problem, pairs, self.options.threads).violations
        totals = self.problem.scores.totals(pairs)[self.problem.demands > 0]
        return RatedAssignment(pairs=pairs, totals=totals, violations=violations, origin=origin)

    def completed(self, pairs: Pairs) -> Pairs | None:
        """Return an auction's pairs with any open seats filled, or None if that is not valid."""
        if len(pairs) < self.problem.demands.sum() and self.has_time():
            allowance = allowance_for(self.problem, self.options).part(SHARE_FOR_OPEN_SEATS)
            pairs = fullest_assignment(
                self.problem, pairs, progress=False, allowance=allowance
            ).pairs
        return None if find_breaches(self.problem, pairs) else pairs

    def offer(self, result: RatedAssignment, *, wins_ties: bool) -> None:
        """Make a result the best, if it has fewer violations and keeps the baseline's scores.

        With `wins_ties`, as many violations will do. Scores are not compared with the best's: the
        stage that offers knows whether its result is the better one.
        """
        if self._scores_below_baseline(result):
            return
        if result.is_exchanged and np.array_equal(result.pairs.columns, self.best.pairs.columns):
            return  # nothing changed, so the best must not be called improved
        is_tie = result.violations == self.best.violations
        if result.violations < self.best.violations or (is_tie and wins_ties):
            self.best = result

    def found(self) -> Found:
        """Return the best result, and say how it was found."""
        method = self.best.origin
        if self.best.is_exchanged:
            method += ", improved by exchanges"
        if self.is_unimproved:
            method += ", unimproved"
        if self.is_cut_short:
            method += "; stopped at the time limit"
        return Found(self.best.pairs, method)

    def _any_valid(self) -> Found | None:
        """Return the draw's sample or an auction's result, if one of them is valid."""
        draw = self.problem.draw
        if draw is not None and not find_breaches(self.problem, draw.sample):
            return Found(draw.sample, "the draw's sample")
        pairs = self.completed(hold_auction(self.problem, may_go_on=self.has_time).pairs)
        return None if pairs is None else Found(pairs, AUCTION)

    def _scores_below_baseline(self, result: RatedAssignment) -> bool:
        """Say whether the lowest paper or the total is below the baseline's, beyond rounding."""
        if result.totals.min(initial=math.inf) < self.least_lowest - self.tolerance:
            return True
        return result.total < self.least_total - self.tolerance
