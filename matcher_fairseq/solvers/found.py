"""What a solver gives back."""

from typing import NamedTuple

from ..assignment.price import DiversityGain, Price
from ..problem.pairs import Pairs


class Found(NamedTuple):
    """A solver's answer, before it has been checked.

    Attributes:
        pairs: The assigned pairs, forced ones included.
        method: How they were found, as text for people.
        order: The order in which the papers picked, if they did so in one.
        seed: The seed, if chance played a part.
        price: What they give up of the optimum, if the solver knows.
        diversity: What the reward for diversity changed, if the solver pursued it.
        time_may_help: Whether a search for less envy was stopped before it stalled; None if the
            solver makes no such search.
    """

    pairs: Pairs
    method: str
    order: tuple[int, ...] | None = None
    seed: int | None = None
    price: Price | None = None
    diversity: DiversityGain | None = None
    time_may_help: bool | None = None
