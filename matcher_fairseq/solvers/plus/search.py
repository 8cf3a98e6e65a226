"""The best result so far, which is never worse than FairSequence's."""

import math
import time
from typing import NamedTuple

import numpy as np

from ...kernels.violations import measure_envy
from ...messages.progress import progress_bar
from ...problem import Problem
from ...problem.arrays import Floats
from ...problem.breaches import find_breaches
from ...problem.pairs import Pairs
from ..fair_sequence import fair_sequence
from ..flows.optimum import assigned_in, whole_flows
from ..found import Found
from ..options import Options

# From this many reviews on, a flow takes seconds, and one within this share of the best will do.
LARGE_VENUE, NEARLY = 30_000, 0.002


class Stage(NamedTuple):
    """A valid assignment, and the prices at which it is the best among the pairs tried so far."""

    pairs: Pairs
    prices: Floats
    gap: float


class Result(NamedTuple):
    pairs: Pairs
    totals: Floats  # of the papers that have a demand
    violations: int
    origin: str
    is_exchanged: bool = False


class Search:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.options = problem, options
        self.deadline = time.monotonic() + (options.time_limit or math.inf)
        self.cut_short = False
        found = fair_sequence(problem, options)
        self.best = self.baseline = self.result(found.pairs, found.method)
        self.tolerance = float(problem.scores.tolerances.max())
        self.is_large = len(found.pairs) >= LARGE_VENUE

    def result(self, pairs: Pairs, origin: str, violations: int | None = None) -> Result:
        problem = self.problem
        if violations is None:
            violations = measure_envy(problem, pairs, self.options.threads).violations
        return Result(pairs, problem.scores.totals(pairs)[problem.demands > 0], violations, origin)

    def has_time(self) -> bool:
        self.cut_short = time.monotonic() > self.deadline
        return not self.cut_short

    def offer(self, result: Result, wins_ties: bool = True) -> None:
        """Keep a result that holds the guarantees, and has no more violations than the best."""
        base, slack = self.baseline.totals, self.tolerance
        if result.totals.min() < base.min() - slack or result.totals.sum() < base.sum() - slack:
            return
        if result.is_exchanged and np.array_equal(result.pairs.columns, self.best.pairs.columns):
            return
        if result.violations < self.best.violations + wins_ties:
            self.best = result

    def found(self) -> Found:
        best = self.best
        change = ", improved by exchanges" * best.is_exchanged + ", unimproved" * (
            best is self.baseline
        )
        return Found(
            best.pairs, best.origin + change + "; stopped at the time limit" * self.cut_short
        )

    def optimum(self) -> tuple[Stage, str]:
        """The assignment with the largest total, rules aside, and what to call it."""
        draw = self.problem.draw
        is_known = self.is_large and draw and not find_breaches(self.problem, draw.sample)
        if is_known and draw and draw.prices is not None:
            return Stage(draw.sample, draw.prices, 0.0), "the welfare optimum"
        stage = Stage(self.baseline.pairs, np.zeros(self.problem.shape[1]), math.inf)
        flows = whole_flows(self.problem, self.baseline.pairs, even_loads=True)
        enough = NEARLY * abs(self.baseline.totals.sum()) if self.is_large else -math.inf
        with progress_bar("Finding the optimum", None, shown=self.options.progress) as bar:
            while stage.gap > enough and self.has_time():
                if (flow := next(flows, None)) is None:
                    return stage, "the welfare optimum"
                stage = Stage(assigned_in(self.problem, flow), flow.prices, flow.gap)
                bar.update()
        return stage, "a min-cost flow"
