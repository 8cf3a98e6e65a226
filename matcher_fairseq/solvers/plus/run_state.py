"""What lasts for a whole run: its inputs, its clock, and the best result so far."""

import math
import time
from typing import NamedTuple

import numpy as np

from ...kernels.violations import measure_envy
from ...problem import Problem
from ...problem.arrays import Floats
from ...problem.pairs import Pairs
from ..best_total import is_large
from ..found import Found
from ..options import Options
from .auctions import Auctions
from .baseline import find_baseline
from .tuning import Tuning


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
        auctions: Holds the run's auctions.
        baseline: FairSequence's result, the given start, or a stand-in.
        least_total: The lowest total that a result may have: the baseline's, unless that is a
            stand-in.
        least_lowest: The same for the total of the lowest paper.
        best: The result that the run would return now. It has no more violations than the baseline.
        tolerance: The largest difference in score that is only rounding.
        is_large: Whether the venue has so many seats that flows are slow.
        is_cut_short: Whether `has_time` has found the time limit passed.
        steps_on_envy: The steps that stages 5 to 7 have taken.
    """

    def __init__(
        self, problem: Problem, options: Options, tuning: Tuning, start: Found | None = None
    ) -> None:
        self.problem = problem
        self.options = options
        self.tuning = tuning
        self._deadline = time.monotonic() + (options.time_limit or math.inf)
        self.is_cut_short = False
        self.steps_on_envy = 0
        self.tolerance = float(problem.scores.tolerances.max())
        self.is_large = is_large(problem)
        self.auctions = Auctions(problem, options, self.has_time)

        baseline = find_baseline(problem, options, self.auctions, start)
        self.baseline = self.rate(baseline.found.pairs, baseline.found.method)
        self.best = self.baseline
        self.least_total = -math.inf
        self.least_lowest = -math.inf
        if baseline.must_be_matched:
            self.least_total = self.baseline.total
            self.least_lowest = float(self.baseline.totals.min(initial=math.inf))

    @property
    def is_unimproved(self) -> bool:
        """Whether the best result is still the baseline."""
        return self.best is self.baseline

    def has_time(self) -> bool:
        """Say whether work may go on. If not, the result will say that it was cut short."""
        self.is_cut_short = time.monotonic() > self._deadline
        return not self.is_cut_short

    def may_work_on_envy(self) -> bool:
        """Say whether there is time left; or without a time limit, whether there are steps left."""
        if self.options.time_limit:
            return self.has_time()
        return self.steps_on_envy < self.tuning.envy.most_steps_in_all

    def rate(self, pairs: Pairs, origin: str, violations: int | None = None) -> RatedAssignment:
        """Return the pairs with their figures. Violations are counted unless they are given."""
        if violations is None:
            violations = measure_envy(self.problem, pairs, self.options.threads).violations
        totals = self.problem.scores.totals(pairs)[self.problem.demands > 0]
        return RatedAssignment(pairs=pairs, totals=totals, violations=violations, origin=origin)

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
        has_run_out = self.is_cut_short if self.options.time_limit else not self.may_work_on_envy()
        return Found(self.best.pairs, method, time_may_help=has_run_out)

    def _scores_below_baseline(self, result: RatedAssignment) -> bool:
        """Say whether the lowest paper or the total is below the baseline's, beyond rounding."""
        if result.totals.min(initial=math.inf) < self.least_lowest - self.tolerance:
            return True
        return result.total < self.least_total - self.tolerance
