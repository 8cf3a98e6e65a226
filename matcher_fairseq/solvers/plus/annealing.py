"""What the stages of FairSequencePlus share: the exchanges, the budget and the scale of scores."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ...kernels.violations import measure_envy
from ...messages.progress import progress_bar
from ...problem.arrays import Floats, Ints
from ...problem.ceilings import ceilings
from ...problem.pairs import Pairs
from ..flows.pricing import best_at_prices
from .aims import Aims
from .exchanges import Exchanges
from .search import Result, Search

# The default budget, as a share of the optimum: least, most, and per share of envious papers
# beyond one in a hundred.
LEAST_BUDGET, MOST_BUDGET, BUDGET_PER_ENVIOUS = 0.004, 0.0096, 0.3
# With probability limits it also pays for an unlucky draw, so that the total varies less.
LEAST_WITH_DRAW, MOST_WITH_DRAW = 0.0005, 0.0065
BATCHES, STEPS_PER_SEAT, LEAST_STEPS, MOST_STEPS = 16, 14, 4000, 800_000
# A paper's candidates beyond its demand, by the factor on reviewers' prices. A low paper is worth
# helping even with a reviewer in demand, and one that gives way needs some whom nobody wants.
CANDIDATES = {0: 0, 0.6: 2, 1: 8, 1.5: 2, 5: 0}
# These are in units of the spread of assigned scores.
TEMPERATURES, PRICE_PER_LINK, NEVER = (0.02, 0.002), 0.02, 1e8
FLOOR_PRICE = 30.0
MOST_CHECKED = 1000  # papers whose long chains are checked for envy in one batch
LONG_CHAINS_FROM = 1000  # papers; among fewer, random chains reach far enough


class Annealing:
    """`most` is the total to measure spending from, and `least` is FairSequence's."""

    def __init__(self, search: Search, optimum: Result, prices: Floats) -> None:
        self.search, self.problem = search, search.problem
        problem, scores = self.problem, self.problem.scores
        assigned = scores.at(optimum.pairs.rows, optimum.pairs.columns)
        spread = float(np.median(scores.highest - scores.lowest)) / 20
        self.unit = max(float(assigned.std()), spread, search.tolerance)
        self.papers, self.ceilings = np.flatnonzero(problem.demands), ceilings(problem)
        self.demands = problem.demands[self.papers]
        lists = (best_at_prices(problem, prices * by, more) for by, more in CANDIDATES.items())
        self._candidates = reduce(Pairs.union, lists)
        self.most, self.budget = float(optimum.totals.sum()), self._budget(optimum)
        effort = np.clip(self.budget / (MOST_BUDGET * abs(self.most) or 1), 0.35, 1)
        self.steps = int(np.clip(effort * STEPS_PER_SEAT * len(assigned), LEAST_STEPS, MOST_STEPS))
        self.least = float(search.baseline.totals.sum()) - search.tolerance / 2
        self.plain = self.aims = Aims(
            bars=np.full(problem.shape[0], -np.inf),
            floors=np.full(problem.shape[0], search.baseline.totals.min()),
            floor_price=FLOOR_PRICE,
            load_price=8 * search.tolerance,
        )

    def _budget(self, optimum: Result) -> float:
        """Where papers compete, fairness costs more and is worth more."""
        options, total = self.search.options, abs(float(optimum.totals.sum()))
        if options.fairness_budget is not None:
            return options.fairness_budget / 100 * total
        bars = measure_envy(self.problem, optimum.pairs, options.threads).bars
        envious = np.count_nonzero(bars > -np.inf) / len(self.papers)
        share = min(LEAST_BUDGET + BUDGET_PER_ENVIOUS * max(envious - 0.01, 0), MOST_BUDGET)
        draw, budget = self.problem.draw, share * total
        if draw is None or not self.problem.limits:
            return budget
        bad_luck = 0.0 if self.problem.rules else draw.expected - float(optimum.totals.sum())
        return float(np.clip(MOST_WITH_DRAW * total - bad_luck, LEAST_WITH_DRAW * total, budget))

    def start_from(self, start: Result) -> None:
        threads = self.search.options.threads
        self.exchanges = Exchanges(self.problem, start.pairs, self._candidates, threads)
        self.exchanges.least, self._origin = self.least, start.origin

    def return_to_best(self) -> None:
        if not np.array_equal(self.search.best.pairs.columns, self.exchanges.pairs.columns):
            self.start_from(self.search.best)

    def spend_at_most(self, share: float) -> None:
        """Of the budget. Removing envy may cost more than that; helping low papers may not."""
        limit = self.most - share * self.budget if share < np.inf else -np.inf
        self.exchanges.least = max(self.least, limit)

    @property
    def totals(self) -> Floats:
        return self.exchanges.bundles.totals

    @property
    def means(self) -> Floats:
        """Of the papers that have a demand."""
        return self.totals[self.papers] / self.demands

    @property
    def spent(self) -> float:
        return self.most - float(self.totals.sum())

    def offer(self, wins_ties: bool = True) -> None:
        violations = int(self.exchanges.violation_counts.sum()) // 2
        result = self.search.result(self.exchanges.pairs, self._origin, violations)
        self.search.offer(result._replace(is_exchanged=True), wins_ties)

    def cooling(self, label: str, heat: float = 1) -> Iterator[tuple[int, float]]:
        """Each batch's number and temperature. The last two have none."""
        temperatures = np.geomspace(TEMPERATURES[0] * heat, TEMPERATURES[1], BATCHES - 2)
        with progress_bar(label, BATCHES, shown=self.search.options.progress) as bar:
            for batch, temperature in enumerate([*(temperatures * self.unit).tolist(), 0.0, 0.0]):
                if not self.search.has_time():
                    return
                yield batch, temperature
                bar.update()

    def with_envy(self, aims: Aims, price: float, temperature: float = 0.0) -> Aims:
        prices = {"violation_price": price * self.unit, "gap_price": 2 * price, "bar_price": 0.0}
        return aims._replace(temperature=temperature, **prices)  # type: ignore[arg-type]

    def run_long_chains(self, aims: Aims, papers: Ints) -> None:
        """The lowest papers first, and no more of them than a batch has time for."""
        if len(self.papers) >= LONG_CHAINS_FROM:
            ranks = np.argsort(self.totals[papers] / self.problem.demands[papers], kind="stable")
            lowest = papers[ranks[: MOST_CHECKED if aims.violation_price else None]]
            self.exchanges.run_long_chains(aims, lowest, PRICE_PER_LINK * self.unit)


def between(ends: tuple[float, float], batch: int) -> float:
    """From the first to the last batch, geometrically."""
    return float(ends[0] * (ends[1] / ends[0]) ** (batch / (BATCHES - 1)))
