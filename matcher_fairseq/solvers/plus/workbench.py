"""The assignment that stages 4 to 8 work on, with the measures and the tools that they share."""

from collections.abc import Iterator

import numpy as np

from ...kernels.labels import labels_of
from ...messages.progress import progress_bar
from ...problem.arrays import Floats, Ints
from ...problem.pairs import Pairs
from ..flows.pricing import best_at_prices, ceilings_by_kernel
from .exchanges import Exchanges
from .exchanges.aims import Aims
from .run_state import RatedAssignment, RunState
from .start import Start


class Workbench:
    """The working assignment. It is always valid, but may be worse than the run's best.

    Attributes:
        run: The run that it belongs to.
        tuning: That run's tuning.
        exchanges: The assignment itself, and the means to change it.
        papers: The papers that have a demand. No others take part.
        ceilings: Each paper's ceiling.
        spread: The scale of the scores, in points.
        budget: The points of total that may be spent on low papers.
        full_total: The total from which spending is measured: the start's.
        batch_steps: The steps in one batch of annealing.
        plain_aims: The aims that only raise the total. Their floors, the plain floors, are all at
            the total of the baseline's lowest paper.
        low_paper_aims: The latest aims for the low papers, on which the later stages build.
    """

    def __init__(self, run: RunState, start: Start, budget: float) -> None:
        """Take the measures from the start and its prices, and begin work on it."""
        self.run = run
        self.tuning = run.tuning
        self.papers = np.flatnonzero(run.problem.demands)
        self.ceilings = ceilings_by_kernel(run.problem)
        self.spread = _spread_of_scores(run, start.result)
        self.budget = budget
        self.full_total = start.result.total
        self.batch_steps = _batch_steps(run, start.result, budget)
        self.plain_aims = _plain_aims(run, start.reward)
        self.low_paper_aims = self.plain_aims
        self._candidates = _candidates(run, start.prices)
        self._generator = np.random.default_rng(run.tuning.random_chains.seed)
        self._labels = labels_of(run.problem, start.reward)
        # Half the rounding that `RunState.offer` allows, so that a result at the limit passes.
        self._least_total = run.least_total - run.tolerance / 2
        self.start_from(start.result)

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
        return self.full_total - float(self.totals.sum())

    def per_seat(self, totals: Floats) -> Floats:
        """Turn a total for every paper into a mean for each of `papers`."""
        return totals[self.papers] / self.run.problem.demands[self.papers]

    def start_from(self, start: RatedAssignment) -> None:
        """Replace the working assignment, and let the total fall as far as the baseline's."""
        self.exchanges = Exchanges(
            self.run.problem,
            start=start.pairs,
            candidates=self._candidates,
            labels=self._labels,
            tuning=self.tuning,
            threads=self.run.options.threads,
        )
        self._origin = start.origin
        self.spend_freely()

    def return_to_best(self) -> None:
        """Start from the run's best result, unless that is the working assignment already."""
        if not np.array_equal(self.run.best.pairs.columns, self.exchanges.pairs.columns):
            self.start_from(self.run.best)

    def offer(self, *, wins_ties: bool) -> None:
        """Offer the working assignment to the run, which keeps it or not: see `RunState.offer`."""
        # Each violation is counted at both of its papers.
        violations = int(self.exchanges.violation_counts.sum()) // 2
        result = self.run.rate(self.exchanges.pairs, self._origin, violations)
        self.run.offer(result._replace(is_exchanged=True), wins_ties=wins_ties)

    def spend_at_most(self, share_of_budget: float) -> None:
        """From now on, refuse the chains that would take spending beyond a share of the budget."""
        limit = self.full_total - share_of_budget * self.budget
        self.exchanges.least_total = max(self._least_total, limit)

    def spend_freely(self) -> None:
        """From now on, let the total fall as far as the baseline's, as removing envy may need."""
        self.exchanges.least_total = self._least_total

    def cooling(self, label: str, heat: float = 1.0) -> Iterator[tuple[int, float]]:
        """Yield the number and the temperature of each batch of one annealing, while there is time.

        `label` names the progress bar, and `heat` multiplies the first temperature.
        """
        tuning = self.tuning.annealing
        warm_batches = tuning.batches - tuning.cold_batches
        warm = np.geomspace(tuning.first_temperature * heat, tuning.last_temperature, warm_batches)
        temperatures = np.append(warm * self.spread, np.zeros(tuning.cold_batches))
        with progress_bar(label, tuning.batches, shown=self.run.options.progress) as progress:
            for batch, temperature in enumerate(temperatures.tolist()):
                if not self.run.has_time():
                    return
                yield batch, temperature
                progress.update()

    def ramp(self, first: float, last: float, batch: int) -> float:
        """Return a value that runs geometrically from `first` in batch 0 to `last` in the last."""
        share_done = batch / (self.tuning.annealing.batches - 1)
        return float(first * (last / first) ** share_done)

    def with_envy_penalty(self, aims: Aims, penalty: float, temperature: float) -> Aims:
        """Return the aims at a temperature, with `penalty` spreads per violation.

        With a penalty of 0 they ignore envy altogether.
        """
        return aims._replace(violation_penalty=penalty * self.spread, temperature=temperature)

    def anneal_all_papers(self, aims: Aims) -> None:
        """Run one batch of random chains, which start from all papers alike."""
        self.exchanges.run_random_chains(aims, self.batch_steps, self.papers)

    def troubled_papers(self) -> Ints:
        """Return the papers that are part of a violation, or below the baseline's lowest."""
        is_in_violation = self.exchanges.violation_counts > 0
        is_too_low = self.totals < self.plain_aims.floors - self.run.tolerance
        return self.papers[(is_in_violation | is_too_low)[self.papers]]

    def work_on_trouble(self, aims: Aims, troubled: Ints) -> None:
        """Run one batch of exploring chains from these papers. More violations earn more turns."""
        tuning = self.tuning.envy
        steps = max(self.batch_steps // tuning.steps_divisor, tuning.least_steps)
        steps = max(steps, tuning.least_steps_per_paper * len(troubled))
        steps = min(steps, tuning.most_steps_per_paper * len(troubled))
        turns = np.sqrt(1 + self.exchanges.violation_counts[troubled]).astype(np.int64)
        # A batch may end before each has had a turn, so the order must change.
        papers = self._generator.permutation(np.repeat(troubled, turns))
        # WEF1 goes before diversity: a violation can cost more than all the labels of a chain.
        links = self.tuning.random_chains.most_links
        most_for_label = tuning.highest_penalty * self.spread / (links + 1)
        aims = aims._replace(
            explores=True,
            label_reward=min(aims.label_reward, most_for_label),
            lost_label_penalty=min(aims.lost_label_penalty, most_for_label),
        )
        self.exchanges.run_random_chains(aims, steps, papers)
        self.run.steps_on_envy += steps

    def help_by_long_chains(self, aims: Aims, papers: Ints, *, is_urgent: bool = False) -> None:
        """Try long chains from these papers, the lowest first."""
        tuning = self.tuning.long_chains
        means = self.totals[papers] / self.run.problem.demands[papers]
        lowest_first = papers[np.argsort(means, kind="stable")]
        if aims.counts_envy:  # counting it for a chain from every paper would be too slow
            lowest_first = lowest_first[: tuning.most_papers_with_envy]
        link_cost = tuning.urgent_link_cost if is_urgent else tuning.link_cost
        self.exchanges.run_long_chains(aims, lowest_first, link_cost=link_cost * self.spread)


def _spread_of_scores(run: RunState, optimum: RatedAssignment) -> float:
    """Return the standard deviation of the optimum's scores, or more if they hardly differ."""
    scores = run.problem.scores
    assigned = scores.at(optimum.pairs.rows, optimum.pairs.columns)
    usual_range = float(np.median(scores.highest - scores.lowest))
    least_spread = usual_range / run.tuning.annealing.spreads_per_range
    return max(float(assigned.std()), least_spread, run.tolerance)


def _batch_steps(run: RunState, optimum: RatedAssignment, budget: float) -> int:
    """Return the steps of a batch, which grow with the seats and with the budget to be spent."""
    tuning = run.tuning.annealing
    full_budget = run.tuning.budget.contested * abs(optimum.total)
    if full_budget == 0:
        full_budget = 1.0
    effort = np.clip(budget / full_budget, tuning.least_effort, 1)
    full_steps = min(tuning.steps_per_seat * len(optimum.pairs), tuning.most_steps)
    return int(max(effort * full_steps, tuning.least_steps))


def _plain_aims(run: RunState, reward: float) -> Aims:
    """Return the aims that raise the total, and keep all papers up to the baseline's lowest."""
    paper_count = run.problem.shape[0]
    penalties = run.tuning.penalties
    return Aims(
        floors=np.full(paper_count, run.least_lowest),
        floor_penalty=float(penalties.floor),
        label_reward=reward,
        lost_label_penalty=penalties.lost_label * reward,
        load_penalty=penalties.uneven_load * run.tolerance,
    )


def _candidates(run: RunState, prices: Floats) -> Pairs:
    """Return each paper's candidates: its best reviewers in each of the tuning's rankings."""
    candidates = Pairs.empty(run.problem.shape)
    for tier in run.tuning.candidates:
        best = best_at_prices(run.problem, prices * tier.price_factor, tier.extra)
        candidates = candidates.union(best)
    return candidates
