"""What fairness and diversity cost, in the words of a run's summary."""

from typing import NamedTuple

# What the total can go to.
ENVY = "envy"
LOW_PAPERS = "low papers"
DIVERSITY = "diversity"
RULES = "rules"  # those that the optimum leaves aside
SEARCH = "a quicker search"  # which only comes near the optimum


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
        parts = [f"{self.amount(points)} to {what}" for what, points in self.parts.items()]
        return f"{reached} the optimum{among} ({optimum}); given up: {', '.join(parts)}"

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
