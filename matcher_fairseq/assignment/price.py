"""What fairness and diversity cost, in the words of a run's summary."""

from typing import NamedTuple

from ..messages.wording import joined
from ..problem import Problem

# What the total can go to.
ENVY = "envy"
LOW_PAPERS = "low papers"
FAIRNESS = "envy and low papers"  # after extra changes, which serve both
DIVERSITY = "diversity"
RULES = "rules"  # those that the optimum leaves aside
SEARCH = "a quicker search"  # which only comes near the optimum
GIVEN_UP = {
    ENVY: "to remove envy",
    LOW_PAPERS: "to help the lowest papers",
    FAIRNESS: "to remove envy and help the lowest papers",
    DIVERSITY: "for diversity",
    RULES: "to keep the rules",
    SEARCH: "for a quicker search",
}


class Price(NamedTuple):
    """How far an assignment's total is below the optimum, and what each part of that went to.

    Attributes:
        optimum: A total that no assignment exceeds.
        is_exact: Whether some valid assignment has that total.
        parts: The points of total by what they went to, such as "envy". They add up to the loss.
    """

    optimum: float
    is_exact: bool
    parts: dict[str, float]

    @property
    def total(self) -> float:
        """The assignment's total."""
        return self.optimum - sum(self.parts.values())

    def in_words(self, among: str = "") -> str:
        """Return the share of the optimum that was reached, and where the rest went.

        `among` says which assignments the optimum is the best of, if not all.
        """
        optimum = f"{self.optimum:.6g}" if self.is_exact else f"at most {self.optimum:.6g}"
        if self.optimum > 0:
            bound = "" if self.is_exact else "at least "
            reached = f"{bound}{self.total / self.optimum:.2%} of"
        else:
            bound = "" if self.is_exact else "at most "
            reached = f"{bound}{self.optimum - self.total:.6g} below"
        parts = [f"{self.amount(points)} {GIVEN_UP[what]}" for what, points in self.parts.items()]
        return f"{reached} the best possible total{among} ({optimum}); it gave up {joined(parts)}"

    def amount(self, points: float) -> str:
        """Return points of total as a share of the optimum, if that is above 0."""
        if self.optimum > 0:
            return f"{round(points / self.optimum, 4) + 0.0:.2%}"  # adding 0 turns -0 into 0
        return f"{points:.6g}"


class DiversityGain(NamedTuple):
    """What the reward for diversity changed.

    Attributes:
        without_reward: The diversity of the assignment that was found for the total alone.
        reward: The reward that was used. It is below the problem's if that cost too much.
    """

    without_reward: float
    reward: float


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
