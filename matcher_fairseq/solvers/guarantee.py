"""Sampled estimates of the constants in GRRR's welfare guarantee (the paper's appendix).

The *welfare* of an order of some papers is their total score after a round robin in that order.
The guarantee is about f = welfare x (number of papers)^alpha:

    alpha    is large enough that appending a paper to an order never lowers f;
    gamma    is large enough that a paper raises f at most gamma times as much in an order as it
             does in any part of that order.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..messages.notices import Notice
from ..messages.progress import progress_bar
from ..problem import Problem
from ..problem.arrays import Ints
from .feasibility.proofs import check_seats
from .kinds import Refused
from .options import whole_numbers
from .picking.sequence import PickingSequence
from .run import Run

# What is added to the largest value sampled, as the paper takes each estimate "slightly greater".
# More is safer, and states a weaker guarantee.
MARGIN = 0.01


@dataclass(frozen=True)
class GuaranteeEstimate:
    """The constants of GRRR's welfare guarantee, as `estimate_guarantee` sampled them.

    They are estimates, not bounds: more samples may raise them. `print` explains them.

    Attributes:
        alpha: An exponent at which welfare x (number of papers)^alpha never fell when a paper was
            appended to an order. Near 0, the welfare itself hardly ever falls.
        gamma: How many times as much, at most, a paper added to that product in an order as in a
            part of the order. It is above 1; the higher it is, the weaker the guarantee.
        samples: The number of samples that were drawn for each of the two.
        unusable: How many samples of either had no positive welfare or gain. The guarantee's
            premise fails for those, and they are left out.
        seed: The seed that repeats the sampling.
    """

    alpha: float
    gamma: float
    samples: int
    unusable: int
    seed: int

    @property
    def ratio(self) -> float:
        """At most how many times exact GRRR's welfare the best order would give: 1 + gamma."""
        return 1 + self.gamma

    def __str__(self) -> str:
        lines = [
            f"alpha      {self.alpha:.2f}",
            f"gamma      {self.gamma:.2f}",
            f"1 + gamma  {self.ratio:.2f}",
            f"These are estimates from {self.samples} samples each (seed {self.seed}), not bounds: "
            "more samples may raise them.",
            f"If they held for all orders, the best order would give at most {self.ratio:.2f} "
            "times the welfare of exact GRRR.",
        ]
        if self.unusable:
            lines.append(
                f"{self.unusable} samples had no positive welfare or gain, and are left out."
            )
        return "\n".join(lines)


class _Insertion(NamedTuple):
    """What one more paper does to the welfare of an order.

    Attributes:
        size: The number of papers in the order, without that one.
        before: The welfare without it.
        after: The welfare with it.
    """

    size: int
    before: float
    after: float

    def least_alpha(self) -> float | None:
        """Return the lowest alpha at which f does not fall; None if a welfare is not positive."""
        if min(self.before, self.after) <= 0:
            return None
        if self.after >= self.before:
            return 0.0
        return math.log(self.before / self.after) / math.log1p(1 / self.size)

    def gain(self, alpha: float, unit: int) -> float:
        """Return the rise of f, with sizes counted in `unit`s so that the power cannot overflow."""
        f_after = self.after * ((self.size + 1) / unit) ** alpha
        f_before = self.before * (self.size / unit) ** alpha
        return f_after - f_before


class _Sample(NamedTuple):
    """One sample for alpha, and one for gamma.

    Attributes:
        appended: For alpha, a paper that goes at the end of an order.
        into_part: For gamma, a paper that goes into a part of another order.
        into_whole: The same paper, going into the whole of that order.
    """

    appended: _Insertion
    into_part: _Insertion
    into_whole: _Insertion

    def least_gamma(self, alpha: float) -> float | None:
        """Return the gain in the whole over that in the part; None if that is not positive."""
        unit = self.into_whole.size + 1
        gain_in_part = self.into_part.gain(alpha, unit)
        if gain_in_part > 0:
            return self.into_whole.gain(alpha, unit) / gain_in_part
        return None


def estimate_guarantee(
    problem: Problem, samples: int = 200, *, seed: int = 0, progress: bool = False
) -> GuaranteeEstimate:
    """Estimate the constants in GRRR's welfare guarantee for a venue, by sampling picking orders.

    The guarantee is that the best order gives at most 1 + gamma times the welfare of exact GRRR.
    Alpha and gamma describe the venue. Each is taken as the largest value sampled, plus 0.01, so
    they are estimates, not bounds.

    Args:
        problem: The venue. Its rules and its reviewers' minimums are left aside.
        samples: How many to draw for each constant. The run takes six round robins for each.
        seed: Decides which orders are sampled.
        progress: Whether long sampling shows a bar on standard error.

    Returns:
        A `GuaranteeEstimate` with `alpha`, `gamma` and their `ratio`, which is 1 + gamma. It also
        has the number of `samples`, how many of them were `unusable`, and the `seed`.

    Raises:
        InputError: If `samples` is not a whole number, 1 or more, or `seed` is not one of 0 or
            more; if fewer than two papers need reviews; or if no sample has a positive welfare.
        SolverException: If the forced pairs alone exceed a demand or a maximum, or break a rule;
            or if a demand exceeds the number of reviewers.
    """
    whole_numbers(1).check(samples, "The number of samples")
    whole_numbers(0).check(seed, "The seed")
    check_seats(problem)
    papers = int(np.count_nonzero(problem.demands))
    if papers < 2:
        text = "Orders can be compared only with two or more papers that need reviews."
        raise InputError(Notice(Refused.NO_GUARANTEE, text, {"papers": papers}))

    rng = np.random.default_rng(seed)
    drawn = []
    with progress_bar("Sampling orders", samples, shown=progress) as bar:
        for _ in range(samples):
            drawn.append(_draw_sample(problem, rng))
            bar.update()
    return _estimate_from(drawn, seed)


def _estimate_from(samples: list[_Sample], seed: int) -> GuaranteeEstimate:
    """Return an alpha that suits every usable sample, and at that alpha, such a gamma."""
    alphas = [sample.appended.least_alpha() for sample in samples]
    usable_alphas = [least for least in alphas if least is not None]
    alpha = max(usable_alphas, default=0) + MARGIN

    gammas = [sample.least_gamma(alpha) for sample in samples]
    usable_gammas = [least for least in gammas if least is not None]
    if not usable_alphas or not usable_gammas:
        text = "No sampled order has a positive welfare, so the guarantee does not apply."
        raise InputError(Notice(Refused.NO_GUARANTEE, text, {"samples": len(samples)}))
    gamma = max(*usable_gammas, 1) + MARGIN  # an order is a part of itself, which gives 1

    unusable = alphas.count(None) + gammas.count(None)
    return GuaranteeEstimate(alpha, gamma, samples=len(samples), unusable=unusable, seed=seed)


def _draw_sample(problem: Problem, rng: np.random.Generator) -> _Sample:
    """Draw random orders of random lengths, and measure what one more paper does to each."""
    papers = rng.permutation(np.flatnonzero(problem.demands))
    size_before_appending, size_of_whole = rng.integers(1, len(papers), 2)

    shuffled_places = rng.permutation(len(papers))
    new_place = shuffled_places[0]
    whole = shuffled_places[1 : 1 + size_of_whole]

    other_papers = rng.permutation(papers)
    first_places = np.arange(size_before_appending)
    part = whole[: rng.integers(1, size_of_whole + 1)]
    return _Sample(
        appended=_insert(problem, other_papers, first_places, new_place=size_before_appending),
        into_part=_insert(problem, papers, part, new_place),
        into_whole=_insert(problem, papers, whole, new_place),
    )


def _insert(problem: Problem, papers: Ints, places: Ints, new_place: int) -> _Insertion:
    """Measure the order of the papers at these places, without and with the one at `new_place`.

    Those that are chosen pick in the order that they have in `papers`.
    """
    order_before = papers[np.sort(places)]
    order_after = papers[np.sort(np.append(places, new_place))]
    return _Insertion(
        size=len(places),
        before=_welfare(problem, order_before),
        after=_welfare(problem, order_after),
    )


def _welfare(problem: Problem, order: Ints) -> float:
    """Return the total score of the papers in the order, after only they have picked."""
    sequence = PickingSequence(
        problem.without_rules(), problem.forced, Run(), order, minimums=False
    )
    sequence.pick_fairly(excuse_forced=True)
    return float(sequence.draft.bundles.totals[order].sum())
