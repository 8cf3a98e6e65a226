"""What the exchanges aim at, and how much one exchange gains by that measure."""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined
from ....kernels.labels import change_in_labels
from ....problem.arrays import Floats
from .seating import Seating


class Aims(NamedTuple):
    """What one batch maximizes: the total and any rewards for diversity, less some penalties.

    All is in points of score here, not in spreads. Give floats, as an int makes Numba compile the
    loops a second time.

    Attributes:
        floors: For each paper, the total below which no exchange may take it.
        floor_penalty: Per point below the floor, for a paper that is there already.
        load_penalty: For moving a review to a busier reviewer, per review that they are busier.
            Evening the loads earns as much. Long chains ignore it.
        label_reward: For each distinct label that a paper gains.
        lost_label_penalty: For each that it loses.
        low_mean: A paper with a mean below this is low.
        low_penalty: Per square of what a paper's mean lacks of `low_mean`.
        very_low_mean: A paper with a mean below this is very low.
        very_low_penalty: Per point that a paper's mean lacks of `very_low_mean`.
        violation_penalty: Per violation. At 0 envy is not looked at, which is many times quicker.
        temperature: The loss that a random chain may make, on average.
        explores: Whether random chains also try reviewers who are no candidates.
    """

    floors: Floats
    floor_penalty: float = 0.0
    load_penalty: float = 0.0
    label_reward: float = 0.0
    lost_label_penalty: float = 0.0
    low_mean: float = 0.0
    low_penalty: float = 0.0
    very_low_mean: float = 0.0
    very_low_penalty: float = 0.0
    violation_penalty: float = 0.0
    temperature: float = 0.0
    explores: bool = False

    @property
    def counts_envy(self) -> bool:
        """Whether chains must count violations. Compiled code cannot read this property."""
        return self.violation_penalty > 0


@inlined
def exchange_gain(seating: Seating, aims: Aims, seat: int, reviewer: int, score: float) -> float:
    """Return what the seat's paper gains if this reviewer, of this score, takes it, envy aside.

    The gain is minus infinity if the paper would fall and end below its floor.
    """
    bundles = seating.bundles
    paper = seating.seat_papers[seat]
    demand = bundles.demands[paper]
    before = bundles.totals[paper]
    after = before + (score - bundles.scores[seat])
    if after < min(aims.floors[paper], before):
        return -np.inf
    gain = _worth(aims, paper, after, demand) - _worth(aims, paper, before, demand)
    labels_gained = change_in_labels(seating.labels, bundles, paper, reviewer, seat)
    if labels_gained > 0:
        return gain + aims.label_reward
    if labels_gained < 0:
        return gain - aims.lost_label_penalty
    return gain


@inlined
def _worth(aims: Aims, paper: int, total: float, demand: int) -> float:
    """Return a paper's total, less the penalties that it would pay at that total."""
    mean = total / demand
    below_low = max(aims.low_mean - mean, 0.0)
    below_very_low = max(aims.very_low_mean - mean, 0.0)
    below_floor = max(aims.floors[paper] - total, 0.0)
    for_low_mean = aims.low_penalty * below_low * below_low + aims.very_low_penalty * below_very_low
    return total - for_low_mean - aims.floor_penalty * below_floor
