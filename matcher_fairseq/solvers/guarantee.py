"""Sampled estimates of the constants in GRRR's welfare guarantee (the paper's appendix)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..messages.progress import progress_bar
from ..problem import Problem
from ..problem.arrays import Ints
from .fair_sequence.sequence import Sequence
from .feasibility.proofs import check_seats
from .options import whole_numbers

# The paper takes each estimate "slightly greater" than the largest value sampled.
MARGIN = 0.01


@dataclass(frozen=True)
class GuaranteeEstimate:
    """`unusable` samples had no positive welfare or gain, so the guarantee's premise failed."""

    alpha: float
    gamma: float
    samples: int
    unusable: int
    seed: int

    @property
    def ratio(self) -> float:
        return 1 + self.gamma

    def __str__(self) -> str:
        caveat = f"\n{self.unusable} samples had no positive welfare or gain, and are left out."
        return (
            f"alpha      {self.alpha:.2f}\ngamma      {self.gamma:.2f}\n"
            f"1 + gamma  {self.ratio:.2f}\n"
            f"These are estimates from {self.samples} samples each (seed {self.seed}), not bounds: "
            "more samples may raise them.\nIf they held for all orders, the best order would give "
            f"at most {self.ratio:.2f} times the welfare of exact GRRR."
            + caveat
            * bool(self.unusable)
        )


class _Step(NamedTuple):
    """An order of `size` papers, and its welfare without and with one more."""

    size: int
    before: float
    after: float

    def least_alpha(self) -> float:
        if self.after >= self.before > 0:
            return 0.0
        if min(self.before, self.after) <= 0:
            return math.nan
        return math.log(self.before / self.after) / math.log1p(1 / self.size)

    def gain(self, alpha: float, unit: int) -> float:
        """The rise of welfare x size^alpha, with size in `unit`s so that it cannot overflow."""
        return (
            self.after * ((self.size + 1) / unit) ** alpha
            - self.before * (self.size / unit) ** alpha
        )


def _welfare(problem: Problem, order: Ints) -> float:
    sequence = Sequence(problem.without_rules(), problem.forced, order, minimums=False)
    sequence.pick_fairly(excuse_forced=True)
    return float(sequence.draft.bundles.totals[order].sum())


def _step(problem: Problem, order: Ints, places: Ints, extra: int) -> _Step:
    before, after = order[np.sort(places)], order[np.sort(np.append(places, extra))]
    return _Step(len(places), _welfare(problem, before), _welfare(problem, after))


def _sample(problem: Problem, rng: np.random.Generator) -> tuple[_Step, _Step, _Step]:
    """A paper appended to an order; and a paper put into an order and into a part of it."""
    order = rng.permutation(np.flatnonzero(problem.demands))
    length, large = rng.integers(1, len(order), 2)
    extra, *others = rng.permutation(len(order))
    places = np.array(others[:large])
    return (
        _step(problem, rng.permutation(order), np.arange(length), length),
        _step(problem, order, places[: rng.integers(1, large + 1)], extra),
        _step(problem, order, places, extra),
    )


def estimate_guarantee(
    problem: Problem, samples: int = 200, *, seed: int = 0, progress: bool = False
) -> GuaranteeEstimate:
    """Estimate alpha and gamma by sampling orders. These are estimates, not bounds."""
    whole_numbers(1).check(samples, "The number of samples")
    whole_numbers(0).check(seed, "The seed")
    check_seats(problem)
    if np.count_nonzero(problem.demands) < 2:
        raise InputError("Orders can be compared only with two or more papers that need reviews.")
    rng, drawn = np.random.default_rng(seed), []
    with progress_bar("Sampling orders", samples, shown=progress) as bar:
        for _ in range(samples):
            drawn.append(_sample(problem, rng))
            bar.update()
    alphas = [a for a in (appended.least_alpha() for appended, _, _ in drawn) if not math.isnan(a)]
    alpha = max(alphas, default=0) + MARGIN
    gains = [[step.gain(alpha, steps[1].size + 1) for step in steps] for _, *steps in drawn]
    ratios = [large / small for small, large in gains if small > 0]
    if not alphas or not ratios:
        raise InputError(
            "No sampled order has a positive welfare, so the guarantee does not apply."
        )
    unusable = 2 * samples - len(alphas) - len(ratios)
    return GuaranteeEstimate(alpha, max(*ratios, 1) + MARGIN, samples, unusable, seed)
