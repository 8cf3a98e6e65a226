"""What the probability limits cost, in the words of both a run's summary and an audit."""

from typing import NamedTuple

from ..problem import Problem


class BestTotals(NamedTuple):
    """The two totals whose difference is the price of the limits.

    Attributes:
        without_limits: The largest total of any assignment.
        within_limits: The largest that a random one within the limits can have on average.
        omits_rules: Whether both leave aside rules that no flow can hold.
        is_perturbed: Whether that is lower, as the chances were spread over more pairs.
        is_for_revision: Whether it is higher, as earlier pairs were exempt from the limits.
    """

    without_limits: float
    within_limits: float
    omits_rules: bool = False
    is_perturbed: bool = False
    is_for_revision: bool = False

    @property
    def price(self) -> float | None:
        """The share of the best total that the limits cost; None unless that total is above 0."""
        if self.without_limits <= 0:
            return None
        return 1 - self.within_limits / self.without_limits

    def share_reached(self, total: float) -> float | None:
        """Return a total over the best within the limits; None unless that is above 0."""
        if self.within_limits <= 0:
            return None
        return total / self.within_limits


def price_in_words(problem: Problem, best: BestTotals | None, who: str, total: float | None) -> str:
    """Return the limits and, if it is known, their price; and how any `total` of `who` compares."""
    parts = [f"a chance of at most {problem.limits}"]
    if best is not None:
        parts.append(_totals_in_words(best))
        share = None if total is None else best.share_reached(total)
        if share is not None:
            parts.append(f"{who} has {share:.2%} of that")
    return "; ".join(parts)


def _totals_in_words(best: BestTotals) -> str:
    subject = "the best total, some rules aside," if best.omits_rules else "the best total"
    text = (
        f"{subject} is {best.without_limits:.6g} without them, and on average "
        f"{best.within_limits:.6g} within them"
    )
    if best.is_perturbed:
        text += " with the perturbation"
    if best.is_for_revision:
        text += " with the earlier pairs exempt"
    if best.price is not None:
        text += f", {best.price:.2%} less"
    return text
