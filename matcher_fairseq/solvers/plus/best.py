"""The result that FairSequencePlus would return now, and what it gave up of the optimum."""

import math
from typing import NamedTuple

import numpy as np

from ...assignment.price import DIVERSITY, ENVY, LOW_PAPERS, RULES, SEARCH, Price
from ...problem import Problem
from ...problem.pairs import Pairs
from ..found import Merits, merits_of
from ..optimum import Optimum
from ..run import Run


class Rated(NamedTuple):
    """A valid assignment, with the figures by which it is judged.

    Attributes:
        pairs: The assigned pairs, forced ones included.
        merits: Those figures.
        origin: How it was found, before any exchanges, as text for people.
        is_exchanged: Whether exchanges have worked on it since.
    """

    pairs: Pairs
    merits: Merits
    origin: str
    is_exchanged: bool = False

    @property
    def total(self) -> float:
        """The total of all papers."""
        return self.merits.total


def rated(problem: Problem, pairs: Pairs, origin: str, run: Run) -> Rated:
    """Return a valid assignment with its figures."""
    return Rated(pairs, merits_of(problem, pairs, run), origin)


class Best:
    """Keeps the best result that is offered, and never one that is worse than the baseline.

    Attributes:
        baseline: FairSequence's result, or a stand-in for it.
        least: The merits that a result must have. A stand-in sets only the violations.
        result: The best so far.
    """

    def __init__(self, baseline: Rated, *, is_stand_in: bool) -> None:
        self.baseline = baseline
        self.result = baseline
        self.least = baseline.merits
        if is_stand_in:
            self.least = self.least._replace(lowest=-math.inf, total=-math.inf)

    @property
    def is_unimproved(self) -> bool:
        """Whether the best result is still the baseline."""
        return self.result is self.baseline

    @property
    def violations(self) -> int:
        """Those of the best result."""
        return self.result.merits.violations

    @property
    def method(self) -> str:
        """How the best result was found."""
        if self.is_unimproved:
            return f"{self.result.origin}, unimproved"
        if self.result.is_exchanged:
            return f"{self.result.origin}, improved by exchanges"
        return self.result.origin

    def offer(self, result: Rated, *, wins_ties: bool) -> None:
        """Make a result the best, if it has fewer violations and keeps the baseline's scores.

        With `wins_ties`, as many violations will do. Scores are not compared with the best's: the
        stage that offers knows whether its result is the better one.
        """
        if not result.merits.is_no_worse_than(self.least):
            return
        if result.is_exchanged and np.array_equal(result.pairs.columns, self.result.pairs.columns):
            return  # nothing changed, so the best must not be called improved
        violations = result.merits.violations
        if violations < self.violations or (wins_ties and violations == self.violations):
            self.result = result


def parts_given_up(
    problem: Problem, best: Rated, *, plain: Rated, diverse: Rated, for_low_papers: float
) -> dict[str, float]:
    """Return what the best result gave up of the plain start's total, by what it went to.

    The parts go by stages. Low papers come before envy, so envy that ends as they rise is free.

    Args:
        problem: What was solved.
        best: The result.
        plain: The start for the total alone.
        diverse: The start with the reward for diversity, or else `plain` again.
        for_low_papers: What the stages that raise low papers gave up, less what was won back.
    """
    within_reach = max(plain.total, best.total)
    for_diversity = 0.0
    if best.origin == diverse.origin:
        for_diversity = max(within_reach - max(diverse.total, best.total), 0.0)
    for_fairness = within_reach - for_diversity - best.total
    for_low_papers = min(max(for_low_papers, 0.0), for_fairness) if best.is_exchanged else 0.0
    parts = {ENVY: for_fairness - for_low_papers, LOW_PAPERS: for_low_papers}
    if problem.diversity is not None:
        parts[DIVERSITY] = for_diversity
    return parts


def price_of(problem: Problem, optimum: Optimum, total: float, parts: dict[str, float]) -> Price:
    """Return the price of a result with this total, which gave up these parts of what was found."""
    within_reach = total + sum(parts.values())
    bound = max(optimum.bound, within_reach)
    if not optimum.is_exact:
        parts = parts | {RULES if problem.rules else SEARCH: bound - within_reach}
    return Price(optimum=bound, is_exact=optimum.is_exact, parts=parts)
