"""FairSequencePlus: FairSequence's guarantee, at nearly the best total score. Not the paper's.

It starts from the welfare optimum. If that leaves envy, or a paper below FairSequence's lowest,
annealing repairs it. A result is kept only if it is no worse than FairSequence's on any count.
"""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels.violations import count_violations
from ...messages.progress import progress_bar
from ...problem import Problem
from ...problem.arrays import Floats
from ...problem.breaches import rule_breaches
from ...problem.pairs import Pairs
from ..fair_sequence import fair_sequence
from ..flows.optimum import Stage, improving_flows
from ..flows.pricing import best_at_prices
from ..options import Found, Options
from .anneal import Aims
from .exchanges import Exchanges

# Where papers compete, up to this share of the optimum goes to raising the lowest quarter of
# them: a tenth of a percent for each percent of papers that the optimum leaves envious.
MOST_SPENT, SPENT_PER_ENVIOUS = 0.007, 0.1
COOLING, QUENCHING, MENDING = 14, 2, 6  # batches
STEPS_PER_SEAT, LEAST_STEPS, MOST_STEPS = 14, 4000, 700_000  # per batch
CANDIDATES = 8
# In units of the spread of assigned scores, at the first and the last batch of cooling.
TEMPERATURES, VIOLATION_PRICES = (0.02, 0.005), (0.025, 2.5)
WARM, HOT = 3, 30  # for a start far from the optimum, and for violations that will not go


class Result(NamedTuple):
    pairs: Pairs
    totals: Floats  # of the papers that have a demand
    violations: int
    method: str


def _result(problem: Problem, pairs: Pairs, method: str, violations: int | None = None) -> Result:
    violations = count_violations(problem, pairs)[0] if violations is None else violations
    return Result(pairs, problem.scores.totals(pairs)[problem.demands > 0], violations, method)


class Search:
    """Holds the best result so far, which is FairSequence's at first."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.progress = problem, options.progress
        self.deadline = time.monotonic() + (options.time_limit or math.inf)
        self.cut_short = False
        found = fair_sequence(problem, options)
        self.best = self.baseline = _result(problem, found.pairs, f"{found.method}, unimproved")
        self.tolerance = float(problem.scores.tolerances.max())

    def has_time(self) -> bool:
        self.cut_short = time.monotonic() > self.deadline
        return not self.cut_short

    def offer(self, result: Result, aims: Aims | None = None) -> None:
        """Fewer violations come first; then the aims, or else the total."""
        base, slack = self.baseline.totals, self.tolerance
        if result.totals.min() < base.min() - slack or result.totals.sum() < base.sum() - slack:
            return
        gain = self._merit(result, aims) - self._merit(self.best, aims)
        if (-result.violations, gain) >= (-self.best.violations, -slack):
            self.best = result

    def _merit(self, result: Result, aims: Aims | None) -> float:
        if aims is None:
            return float(result.totals.sum())
        demands = self.problem.demands[self.problem.demands > 0]
        shortfalls = np.maximum(aims.level * demands - result.totals, 0)
        unevenness = (result.pairs.per_column() ** 2).sum() / 2
        costs = aims.steepness * (shortfalls**2 / demands).sum() + aims.load_price * unevenness
        return float(result.totals.sum() - costs)

    def optimum(self) -> Stage:
        stage = Stage(self.baseline.pairs, np.zeros(self.problem.shape[1]))
        stages = improving_flows(self.problem, self.baseline.pairs, even_loads=True)
        with progress_bar("Finding the optimum", None, self.progress) as bar:
            while self.has_time() and (better := next(stages, None)):
                stage = better
                bar.update()
        return stage


class Annealing:
    """One problem's objective and cooling schedule."""

    def __init__(self, search: Search, optimum: Result, prices: Floats) -> None:
        problem, scores = search.problem, search.problem.scores
        self.search, self.problem, self.optimum = search, problem, optimum
        assigned = scores.at(optimum.pairs.rows, optimum.pairs.columns)
        self.unit = max(
            float(assigned.std()),
            float(np.median(scores.highest - scores.lowest)) / 20,
            search.tolerance,
        )
        self.level = float(np.quantile(optimum.totals / problem.demands[problem.demands > 0], 0.25))
        # At lower prices too: a low paper is worth helping even with a reviewer in demand.
        self.candidates = best_at_prices(problem, prices, CANDIDATES).union(
            best_at_prices(problem, prices * 0.6, CANDIDATES // 2)
        )
        self.steps = int(np.clip(STEPS_PER_SEAT * len(assigned), LEAST_STEPS, MOST_STEPS))
        envious = self._exchanges(optimum).envious_at_start / len(optimum.totals)
        self.spend = min(MOST_SPENT, SPENT_PER_ENVIOUS * envious) * abs(optimum.totals.sum())

    def _exchanges(self, start: Result) -> Exchanges:
        surplus = start.totals.sum() - self.search.baseline.totals.sum() + self.search.tolerance / 2
        return Exchanges(
            self.problem, start.pairs, self.candidates.union(start.pairs), float(surplus)
        )

    def _schedule(self, heat: float, strict: bool) -> Iterator[tuple[float, float]]:
        """Temperatures and violation prices."""
        temperatures = np.geomspace(TEMPERATURES[0] * heat, TEMPERATURES[1], COOLING).tolist()
        prices = (
            np.geomspace(*VIOLATION_PRICES, COOLING).tolist() if not strict else [1e6] * COOLING
        )
        yield from zip(temperatures, [price * heat for price in prices], strict=True)
        yield from [(0.0, prices[-1] * 10 * heat)] * QUENCHING

    def run(self, start: Result, name: str, heat: float = 1, strict: bool = False) -> None:
        """`strict` never trades a violation for welfare."""
        search, exchanges, steepness = self.search, self._exchanges(start), 0.4
        method = f"{name}, improved by exchanges"
        with progress_bar("Exchanging reviewers", COOLING + QUENCHING, search.progress) as bar:
            for temperature, price in self._schedule(heat, strict):
                if not search.has_time():
                    return
                aims = self._aims(steepness, temperature, price)
                exchanges.run(aims, self.steps)
                result = _result(self.problem, exchanges.pairs, method, exchanges.violations)
                search.offer(result, aims)
                steepness = self._steered(steepness, result) if temperature else steepness
                bar.update()
        self._mend(exchanges, aims, method)

    def _mend(self, exchanges: Exchanges, aims: Aims, method: str) -> None:
        """Work only on the papers that are still in trouble."""
        warm = aims._replace(temperature=TEMPERATURES[0] * self.unit)
        for batch in range(MENDING):
            troubled = exchanges.troubled_papers(aims.floor - self.search.tolerance)
            if not troubled.any() or not self.search.has_time():
                return
            steps = min(self.steps, LEAST_STEPS * int(troubled.sum()))
            exchanges.run(aims if batch % 2 else warm, steps, troubled)
            self.search.offer(
                _result(self.problem, exchanges.pairs, method, exchanges.violations), aims
            )

    def _aims(self, steepness: float, temperature: float, price: float) -> Aims:
        return Aims(
            level=self.level,
            steepness=steepness / self.unit if self.spend else 0.0,
            floor=float(self.search.baseline.totals.min()),
            violation_price=price * self.unit,
            gap_price=price * 2 if temperature else 0.0,
            load_price=8 * self.search.tolerance,
            temperature=temperature * self.unit,
        )

    def _steered(self, steepness: float, result: Result) -> float:
        spent = max(self.optimum.totals.sum() - result.totals.sum(), self.search.tolerance)
        return min(steepness * float(np.clip(self.spend / spent, 0.7, 1.3)) ** 2, 8)


def fair_sequence_plus(problem: Problem, options: Options) -> Found:
    search = Search(problem, options)
    if len(search.baseline.pairs) > len(problem.forced):
        _improve(search)
    return Found(
        search.best.pairs, search.best.method + "; stopped at the time limit" * search.cut_short
    )


def _improve(search: Search) -> None:
    problem, baseline = search.problem, search.baseline
    pairs, prices = search.optimum()
    name = "a min-cost flow" if search.cut_short else "the welfare optimum"
    optimum = _result(problem, pairs, name)
    # The flow knows no rules. If it breaks one, it still shows what reviewers are worth.
    usable = pairs is not baseline.pairs and not rule_breaches(problem, pairs)
    if usable:
        search.offer(optimum)
    if search.cut_short or (search.best is optimum and not optimum.violations):
        return
    annealing = Annealing(search, optimum, prices)
    start = (optimum, name) if usable else (baseline, "FairSequence")
    annealing.run(*start, heat=1 if usable else WARM)
    if search.best is baseline or search.best.violations:
        annealing.run(baseline, "FairSequence", strict=True)
    if search.best.violations:
        annealing.run(*start, heat=HOT)
