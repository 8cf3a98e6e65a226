"""The assignment that stages 4 to 9 work on, with the measures and the tools that they share."""

from collections.abc import Iterator

import numpy as np

from ...kernels.best_reviewers import best_at_fees, ceilings
from ...problem import Problem
from ...problem.arrays import Floats, Ints
from ...problem.pairs import Pairs
from ..exchanges import Exchanges
from ..exchanges.seating import Aims
from ..found import merits_from
from ..run import Run
from .best import Best, Rated
from .start import Start
from .tuning import Tuning

# The rankings from which a paper's candidates come, besides the reviewers with whom it starts: by
# score less this factor times the fee, with so many beyond the largest demand. Low factors give a
# low paper its best reviewers, and high ones give a paper that loses one some who are easy to get.
# More candidates widen the search, and each is tried less often.
CANDIDATE_TIERS = ((0.0, 0), (0.6, 2), (1.0, 8), (1.5, 2), (5.0, 0))

# The batches at the end of an annealing that have no temperature. More settle the result better,
# and leave fewer for searching.
COLD_BATCHES = 2

# A batch has at least this share of its full steps, however small the budget, and at least this
# many. Raising them trades time for quality with a small budget, and in a small venue.
LEAST_EFFORT = 0.35
LEAST_STEPS = 4000

# The spread is at least the median range of a paper's scores divided by this, as the optimum's
# scores may all be equal. Raising it cools the search there.
SPREADS_PER_RANGE = 20.0

# The share of the budget at which stage 4 stops spending, except on lifts, and to which stage 8
# tries to return. Raising it favours the low papers as a group over the very lowest.
SHARE_BEFORE_LIFTS = 0.92

# Points of total per point that a paper is below its floor. More gives up more to bring it up.
FLOOR_PENALTY = 30.0

# Tolerances per review of difference between two loads. It is tiny, so that it only breaks ties.
UNEVEN_LOAD_PENALTY = 8.0

# What losing a label costs, as a multiple of its reward. Few candidates could bring one back.
# Raising it keeps more of the start's diversity, and helps low papers less.
LOST_LABEL_PENALTY = 20.0

# The penalty per violation, in spreads, where none may be traded for score.
PROHIBITIVE_PENALTY = 1e8

# What each link adds to a long chain's estimated cost, in spreads. More favours shorter chains. For
# a paper below the baseline's lowest, any chain that ends will do.
LINK_COST = 0.02
URGENT_LINK_COST = 0.5

# The papers from which long chains start if they count envy. More helps more, in more time.
MOST_PAPERS_WITH_ENVY = 1000


class Workbench:
    """The working assignment. It is always valid, but may be worse than the run's best.

    Attributes:
        problem: The venue.
        start: From where it began, and from whose total spending is measured.
        run: The run that it belongs to.
        run_for_envy: The part of that which stages 5 to 8 may use.
        tuning: The numbers that steer the search.
        best: The keeper of the run's best result, once `hold_to` has been given it.
        generator: The random numbers that order the turns.
        tolerance: The largest difference in score that is only rounding.
        exchanges: The assignment itself, and the means to change it.
        papers: The papers that have a demand. No others take part.
        ceilings: Each paper's ceiling.
        spread: The scale of the scores, in points.
        budget: The points of total that may be spent on low papers.
        batch_steps: The steps in one batch of annealing.
        plain_aims: The aims that only raise the total. Their floors, the plain floors, are all at
            the total of the baseline's lowest paper.
        low_paper_aims: The latest aims for the low papers, on which the later stages build.
    """

    best: Best

    def __init__(  # noqa: PLR0917
        self,
        problem: Problem,
        start: Start,
        budget: float,
        run: Run,
        tuning: Tuning,
        best: Best | None = None,
    ) -> None:
        """Take the measures from the start and its fees, and begin work on it."""
        self.problem = problem
        self.start = start
        self.budget = budget
        self.run = run
        self.tuning = tuning
        self.tolerance = start.result.merits.tolerance
        self.papers = np.flatnonzero(problem.demands)
        self.ceilings = ceilings(problem, threads=run.threads)
        self.spread = _spread_of_scores(problem, start.result)
        self.batch_steps = _batch_steps(start.result, budget, tuning)
        self.plain_aims = Aims(
            floors=np.full(problem.shape[0], -np.inf),
            floor_penalty=FLOOR_PENALTY,
            label_reward=start.reward,
            lost_label_penalty=LOST_LABEL_PENALTY * start.reward,
            load_penalty=UNEVEN_LOAD_PENALTY * self.tolerance,
        )
        self.low_paper_aims = self.plain_aims
        self._candidates = _candidates(problem, start.fees, run)
        self.generator = np.random.default_rng(tuning.seed)
        self._least_total = -np.inf
        self._start_from(start.result)
        if best is not None:
            self.hold_to(best)

    def hold_to(self, best: Best) -> None:
        """From now on, keep the baseline's total and lowest paper, and offer results to `best`."""
        self.best = best
        self.run_for_envy = self.run.with_work(self.tuning.work_on_envy)
        floors = np.full(self.problem.shape[0], best.least.lowest)
        self.plain_aims = self.plain_aims._replace(floors=floors)
        raised_floors = np.maximum(self.low_paper_aims.floors, floors)
        self.low_paper_aims = self.low_paper_aims._replace(floors=raised_floors)
        # Half the rounding that `Best.offer` allows, so that a result at the limit passes.
        self._least_total = best.least.total - self.tolerance / 2
        self.spend_freely()

    @property
    def totals(self) -> Floats:
        """Each paper's total, which exchanges change in place."""
        return self.exchanges.totals

    @property
    def means(self) -> Floats:
        """The means of `papers`, in that order."""
        return self.per_seat(self.totals)

    @property
    def spent(self) -> float:
        """The points of total that have been given up."""
        return self.start.result.total - float(self.totals.sum())

    def per_seat(self, totals: Floats) -> Floats:
        """Turn a total for every paper into a mean for each of `papers`."""
        return totals[self.papers] / self.problem.demands[self.papers]

    def _start_from(self, result: Rated) -> None:
        """Replace the working assignment, and let the total fall as far as the baseline's."""
        self.exchanges = Exchanges(
            self.problem,
            result.pairs,
            self.run,
            candidates=self._candidates,
            reward=self.start.reward,
            seed=self.tuning.seed,
        )
        self._origin = result.origin
        self.spend_freely()

    def return_to_best(self) -> None:
        """Start from the run's best result, unless that is the working assignment already."""
        if not np.array_equal(self.best.result.pairs.columns, self.exchanges.pairs.columns):
            self._start_from(self.best.result)

    def offer(self, *, wins_ties: bool) -> None:
        """Offer the working assignment, which is kept or not: see `Best.offer`."""
        pairs = self.exchanges.pairs
        merits = merits_from(self.problem, self.totals, self.exchanges.violations)
        self.best.offer(Rated(pairs, merits, self._origin, is_exchanged=True), wins_ties=wins_ties)

    def spend_at_most(self, share_of_budget: float) -> None:
        """From now on, refuse the chains that would take spending beyond a share of the budget."""
        limit = self.start.result.total - share_of_budget * self.budget
        self.exchanges.least_total = max(self._least_total, limit)

    def spend_freely(self) -> None:
        """From now on, let the total fall as far as the baseline's, as removing envy may need."""
        self.exchanges.least_total = self._least_total

    def cooling(self, label: str, heat: float = 1.0) -> Iterator[tuple[int, float]]:
        """Yield the number and the temperature of each batch of one annealing, while there is time.

        `label` names the progress bar, and `heat` multiplies the first temperature.
        """
        tuning = self.tuning
        warm_batches = tuning.batches - COLD_BATCHES
        warm = np.geomspace(tuning.first_temperature * heat, tuning.last_temperature, warm_batches)
        temperatures = np.append(warm * self.spread, np.zeros(COLD_BATCHES))
        with self.run.progress_bar(label, tuning.batches) as progress:
            for batch, temperature in enumerate(temperatures.tolist()):
                if self.run.is_used_up:
                    return
                yield batch, temperature
                progress.update()

    def with_envy_penalty(self, aims: Aims, penalty: float, temperature: float) -> Aims:
        """Return the aims at a temperature, with `penalty` spreads per violation.

        With a penalty of 0 they ignore envy altogether.
        """
        return aims._replace(violation_penalty=penalty * self.spread, temperature=temperature)

    def anneal_all_papers(self, aims: Aims) -> None:
        """Run one batch of random chains, which start from all papers alike."""
        self.exchanges.run_random_chains(aims, self.batch_steps, self.papers)

    def help_by_long_chains(self, aims: Aims, papers: Ints, *, is_urgent: bool = False) -> None:
        """Try long chains from these papers, the lowest first."""
        means = self.totals[papers] / self.problem.demands[papers]
        lowest_first = papers[np.argsort(means, kind="stable")]
        if aims.counts_envy:  # counting it for a chain from every paper would be too slow
            lowest_first = lowest_first[:MOST_PAPERS_WITH_ENVY]
        link_cost = URGENT_LINK_COST if is_urgent else LINK_COST
        self.exchanges.run_long_chains(aims, lowest_first, link_cost=link_cost * self.spread)


def _spread_of_scores(problem: Problem, optimum: Rated) -> float:
    """Return the standard deviation of the optimum's scores, or more if they hardly differ."""
    scores = problem.scores
    assigned = scores.at(optimum.pairs.rows, optimum.pairs.columns)
    usual_range = float(np.median(scores.highest - scores.lowest))
    least_spread = usual_range / SPREADS_PER_RANGE
    return max(float(assigned.std()), least_spread, optimum.merits.tolerance)


def _batch_steps(optimum: Rated, budget: float, tuning: Tuning) -> int:
    """Return the steps of a batch, which grow with the seats and with the budget to be spent."""
    full_budget = tuning.contested_budget * abs(optimum.total)
    if full_budget == 0:
        full_budget = 1.0
    effort = np.clip(budget / full_budget, LEAST_EFFORT, 1)
    full_steps = min(tuning.steps_per_seat * len(optimum.pairs), tuning.most_steps)
    return int(max(effort * full_steps, LEAST_STEPS))


def _candidates(problem: Problem, fees: Floats, run: Run) -> Pairs:
    """Return each paper's candidates: its best reviewers in each of the tiers."""
    candidates = Pairs.empty(problem.shape)
    for fee_factor, more in CANDIDATE_TIERS:
        best = best_at_fees(problem, fees * fee_factor, more, run.threads)
        candidates = candidates.union(best)
    return candidates
