"""Stages 4 and 9: spend the budget on about the lowest tenth of the papers, and on the very lowest.

Stage 4 anneals with a penalty that grows with the square of what a paper's mean lacks of not being
low. The weight of that penalty, the *steepness*, is corrected after each batch, so that the
spending ends near its target. At a steepness of 1, a paper that lacks one spread pays one spread
per seat.

A lift sets the floors just above the lowest few papers, and runs chains from those alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats
from ..exchanges.seating import Aims
from .workbench import FLOOR_PENALTY, PROHIBITIVE_PENALTY, SHARE_BEFORE_LIFTS, Workbench

WHOLE_BUDGET = 1.0

# The steepness of the first batch, and its limit. More spends sooner, and more where help is dear.
FIRST_STEEPNESS = 0.8
MOST_STEEPNESS = 8.0

# The very low papers' penalty, as a multiple of the steepness. More moves help from the low to
# them.
VERY_LOW_WEIGHT = 3.0

# The share of the budget toward which the steepness is steered. More leaves less for the very
# lowest and for envy.
SPENDING_TARGET = 0.85

# The least and the most that the ratio of that target to the spending counts for. A wider range
# reacts faster, and may overshoot.
CORRECTIONS = (0.7, 2.0)

# The batches that begin with long chains. More take time, and help where few reviewers have room.
LONG_CHAIN_BATCHES = (0, 1, 2, 3, 5, 8)

# The batches that end with lifts. They are early, as later their envy could not be removed.
LIFT_BATCHES = (3, 5)

# The first batch with raised floors. Raising it leaves the search free for longer.
FLOORS_FROM_BATCH = 2

# Those floors are no higher than the mean of the paper of some rank from the bottom: a base, and
# one more for so many papers, but at most one for each so many. Higher ranks cost more.
BASE_RANK = 10
PAPERS_PER_EXTRA_RANK = 500
LEAST_PAPERS_PER_RANK = 10

# A paper whose ceiling per seat is below this share of that mean does not hold the others' floors
# down. Raising it sets more papers aside in that way.
HOPELESS_SHARE = 0.25

# A lift of up to this many papers pays this many points of total per point that it gains, so that
# only the budget limits it. More papers let larger lifts, too, pay almost any cost.
MOST_URGENT_PAPERS = 2
URGENT_PENALTY = 1e4

# A lift gets some steps in any case, and its part of a batch's up to a limit for each paper that is
# lifted. More steps trade time for the lowest papers.
STEPS_OF_ANY_LIFT = 2000
LIFTS_PER_BATCH = 32
MOST_STEPS_PER_PAPER = 4000


class Lift(NamedTuple):
    """One attempt to raise the lowest few papers toward the next one.

    Attributes:
        papers: How many of the lowest it raises; those with equal means count as one.
        way: The share of the way from the lowest mean to the next paper's. Rivals for one reviewer
            cannot all go the whole way.
        with_long_chains: Whether long chains are tried first.
    """

    papers: int
    way: float
    with_long_chains: bool = False


# The lifts within stage 4, which ignore envy, and those of stage 9. More try harder, in more time.
EARLY_LIFTS = tuple(Lift(papers=1, way=way) for way in (1.0, 0.5, 0.2, 0.02, 0.3, 0.02, 0.02))
FINAL_LIFTS = (
    Lift(papers=1, way=1.0, with_long_chains=True),
    Lift(papers=1, way=0.5),
    Lift(papers=1, way=0.2),
    Lift(papers=1, way=0.02),
    Lift(papers=2, way=1.0),
    Lift(papers=2, way=0.5),
    Lift(papers=4, way=1.0),
    Lift(papers=1, way=0.3),
    Lift(papers=8, way=1.0),
    Lift(papers=16, way=1.0),
    Lift(papers=1, way=0.3),
    Lift(papers=1, way=0.02),
    Lift(papers=1, way=0.02),
)

ALMOST_ZERO = 1e-300  # divides in place of a spending of 0


def raise_low_papers(bench: Workbench) -> None:
    """Anneal in favour of the low papers, or without a budget for the total alone. Envy waits."""
    has_budget = bench.budget > 0
    steepness = FIRST_STEEPNESS if has_budget else 0.0
    bench.spend_at_most(SHARE_BEFORE_LIFTS)

    for batch, temperature in bench.cooling("Raising the low papers"):
        aims = _aims_for_low_papers(bench, steepness)._replace(temperature=temperature)
        if has_budget and batch >= FLOORS_FROM_BATCH:
            aims = aims._replace(floors=_raised_floors(bench))
        bench.low_paper_aims = aims
        _run_batch(bench, aims, batch)
        if has_budget and batch in LIFT_BATCHES:
            _lift_early(bench)
        steepness = _corrected_steepness(bench, steepness)
    bench.spend_freely()


def _run_batch(bench: Workbench, aims: Aims, batch: int) -> None:
    """Pursue the aims, with more turns for the papers that are low."""
    low = bench.papers[bench.means < aims.low_mean]
    if batch in LONG_CHAIN_BATCHES:
        bench.help_by_long_chains(aims, low)
    turns = np.concatenate([bench.papers, np.tile(low, bench.tuning.extra_turns)])
    bench.exchanges.run_random_chains(aims, bench.batch_steps, turns)


def _aims_for_low_papers(bench: Workbench, steepness: float) -> Aims:
    """Return the plain aims, with penalties below the means that now mark off the low papers.

    The penalties go by means, so every paper counts the same whatever its demand.
    """
    means = np.sort(bench.means)
    last_rank = len(means) - 1
    low_rank = min(int(bench.tuning.low_share * len(means)) + 1, last_rank)
    very_low_rank = min(int(bench.tuning.very_low_share * len(means)), last_rank)
    usual_demand = float(bench.problem.demands[bench.papers].mean())
    return bench.plain_aims._replace(
        low_mean=float(means[low_rank]),
        low_penalty=steepness * usual_demand / bench.spread,
        very_low_mean=float(means[very_low_rank]),
        very_low_penalty=VERY_LOW_WEIGHT * steepness * usual_demand,
    )


def _raised_floors(bench: Workbench) -> Floats:
    """Return floors at one mean for all papers: the lowest ceiling per seat.

    If more than a few papers are below that, they must be competing, and the mean just above those
    few is taken instead. A hopeless paper, whose ceiling is far below the others', has that ceiling
    for its floor, and does not set theirs.
    """
    paper_count = len(bench.papers)
    few = min(
        BASE_RANK + paper_count // PAPERS_PER_EXTRA_RANK,
        paper_count // LEAST_PAPERS_PER_RANK,
    )
    mean_above_few = np.sort(bench.means)[few]
    ceiling_means = bench.per_seat(bench.ceilings)
    has_hope = ceiling_means >= HOPELESS_SHARE * mean_above_few
    floor_mean = ceiling_means.min(initial=mean_above_few, where=has_hope)
    floors = np.minimum(bench.ceilings, floor_mean * bench.problem.demands)
    return np.maximum(bench.plain_aims.floors, floors - bench.tolerance)


def _corrected_steepness(bench: Workbench, steepness: float) -> float:
    """Return a higher steepness if less than the target has been spent, and a lower one if more."""
    spent = max(bench.spent, bench.tolerance, ALMOST_ZERO)
    ratio = SPENDING_TARGET * bench.budget / spent
    correction = float(np.clip(ratio, *CORRECTIONS))
    return min(steepness * correction**2, MOST_STEEPNESS)


def raise_lowest(bench: Workbench) -> None:
    """Lift the lowest papers of the best result, without trading a violation for score."""
    bench.return_to_best()
    bench.spend_at_most(WHOLE_BUDGET)
    _run_lifts(bench, FINAL_LIFTS, violation_penalty=PROHIBITIVE_PENALTY)
    bench.offer(wins_ties=True)


def _lift_early(bench: Workbench) -> None:
    """Lift the lowest papers during stage 4, ignoring envy: there is still time to remove that."""
    bench.spend_at_most(WHOLE_BUDGET)
    _run_lifts(bench, EARLY_LIFTS, violation_penalty=0.0)
    bench.spend_at_most(SHARE_BEFORE_LIFTS)


def lift_to_baseline(bench: Workbench) -> None:
    """Raise any paper that is below the baseline's lowest, at any cost in total or in envy."""
    aims = bench.plain_aims._replace(floor_penalty=URGENT_PENALTY)
    is_too_low = (bench.totals < aims.floors - bench.tolerance)[bench.papers]
    if is_too_low.any():
        bench.help_by_long_chains(aims, bench.papers[is_too_low], is_urgent=True)


def _run_lifts(bench: Workbench, lifts: Sequence[Lift], violation_penalty: float) -> None:
    """Run the lifts in turn, until all papers are at their ceilings or time is up."""
    ceilings = bench.ceilings - bench.tolerance
    for lift in lifts:
        can_rise = (bench.totals < ceilings)[bench.papers]
        if not can_rise.any() or bench.run.is_used_up:
            return
        target = _target_mean(lift, bench.means[can_rise], bench.per_seat(ceilings))
        floors = np.minimum(ceilings, target * bench.problem.demands)
        floors = np.maximum(bench.plain_aims.floors, floors)
        _raise_to_floors(bench, lift, floors, violation_penalty)


def _target_mean(lift: Lift, means: Floats, ceiling_means: Floats) -> float:
    """Return the mean that a lift aims at, given the means of the papers that can still rise.

    It lies between the lowest mean and that of the first paper which is not lifted. If all are
    lifted, the highest ceiling stands for that.
    """
    levels = np.unique(means)
    lowest = levels[0]
    next_up = levels[lift.papers] if lift.papers < len(levels) else ceiling_means.max()
    return float(lowest + lift.way * (next_up - lowest))


def _raise_to_floors(
    bench: Workbench, lift: Lift, floors: Floats, violation_penalty: float
) -> None:
    """Run chains from the papers that are below these floors, accepting only those that gain."""
    is_urgent = lift.papers <= MOST_URGENT_PAPERS
    floor_penalty = URGENT_PENALTY if is_urgent else FLOOR_PENALTY
    aims = bench.low_paper_aims._replace(floors=floors, floor_penalty=floor_penalty, explores=True)
    aims = bench.with_envy_penalty(aims, violation_penalty, temperature=0.0)

    is_below = (bench.totals < floors)[bench.papers]
    lifted = bench.papers[is_below]
    if lift.with_long_chains:
        bench.help_by_long_chains(aims, lifted)
    further_steps = min(bench.batch_steps // LIFTS_PER_BATCH, MOST_STEPS_PER_PAPER * len(lifted))
    bench.exchanges.run_random_chains(aims, STEPS_OF_ANY_LIFT + further_steps, lifted)
