"""What the exchanges aim at."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import inlined
from ...problem.arrays import Floats
from .seating import Seating


class Aims(NamedTuple):
    """The objective: welfare, less a cost for low papers, for violations and for uneven loads."""

    bars: Floats  # per paper, a total at which it is likely to envy nobody
    floors: Floats  # per paper; no total may fall below it
    floor_price: float  # for one that is there already
    load_price: float
    bar_price: float = 0.0
    level: float = 0.0  # papers below this score per review cost the square of their shortfall...
    steepness: float = 0.0  # ...times this
    tail: float = 0.0  # and below this one, their shortfall...
    tail_price: float = 0.0  # ...times this
    violation_price: float = 0.0  # at 0 envy is not looked at, which is many times quicker
    gap_price: float = 0.0
    temperature: float = 0.0
    explores: bool = False  # whether to try reviewers who are no candidates, too


@inlined
def _worth(aims: Aims, paper: int, total: float, demand: int) -> float:
    mean = total / demand
    shortfall = max(aims.level - mean, 0.0)
    low = aims.steepness * shortfall * shortfall + aims.tail_price * max(aims.tail - mean, 0.0)
    below_bar, below_floor = (
        max(aims.bars[paper] - total, 0.0),
        max(aims.floors[paper] - total, 0.0),
    )
    return total - low - aims.bar_price * below_bar - aims.floor_price * below_floor


@inlined
def gain_of(seating: Seating, aims: Aims, seat: int, score: float) -> float:
    bundles, paper = seating.bundles, seating.seat_papers[seat]
    before, demand = bundles.totals[paper], bundles.demands[paper]
    after = before + (score - bundles.scores[seat])
    if after < min(aims.floors[paper], before):
        return -np.inf
    return _worth(aims, paper, after, demand) - _worth(aims, paper, before, demand)
