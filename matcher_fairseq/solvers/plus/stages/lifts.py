"""Stage 8: spends the rest of the budget on the very lowest papers.

A lift sets the floors just above the lowest few papers, and runs chains from those alone.
"""

from collections.abc import Sequence

import numpy as np

from ....problem.arrays import Floats
from ..tuning import Lift
from ..workbench import Workbench

WHOLE_BUDGET = 1.0


def raise_lowest(bench: Workbench) -> None:
    """Lift the lowest papers of the best result, without trading a violation for score."""
    tuning = bench.tuning.lifts
    prohibitive = bench.tuning.penalties.prohibitive
    bench.return_to_best()
    bench.spend_at_most(WHOLE_BUDGET)
    _run_lifts(bench, tuning.final, violation_penalty=prohibitive)
    bench.offer(wins_ties=True)


def lift_early(bench: Workbench) -> None:
    """Lift the lowest papers during stage 4, ignoring envy: there is still time to remove that."""
    bench.spend_at_most(WHOLE_BUDGET)
    _run_lifts(bench, bench.tuning.lifts.early, violation_penalty=0.0)
    bench.spend_at_most(bench.tuning.budget.before_lifts)


def lift_to_baseline(bench: Workbench) -> None:
    """Raise any paper that is below the baseline's lowest, at any cost in total or in envy."""
    aims = bench.plain_aims._replace(floor_penalty=float(bench.tuning.lifts.urgent_penalty))
    is_too_low = (bench.totals < aims.floors - bench.run.tolerance)[bench.papers]
    if is_too_low.any():
        bench.help_by_long_chains(aims, bench.papers[is_too_low], is_urgent=True)


def _run_lifts(bench: Workbench, lifts: Sequence[Lift], violation_penalty: float) -> None:
    """Run the lifts in turn, until all papers are at their ceilings or time is up."""
    ceilings = bench.ceilings - bench.run.tolerance
    for lift in lifts:
        can_rise = (bench.totals < ceilings)[bench.papers]
        if not can_rise.any() or not bench.run.has_time():
            return
        target = _target_mean(lift, bench.means[can_rise], bench.per_seat(ceilings))
        floors = np.minimum(ceilings, target * bench.run.problem.demands)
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
    tuning = bench.tuning.lifts
    is_urgent = lift.papers <= tuning.most_urgent_papers
    floor_penalty = tuning.urgent_penalty if is_urgent else bench.tuning.penalties.floor
    aims = bench.low_paper_aims._replace(
        floors=floors, floor_penalty=float(floor_penalty), explores=True
    )
    aims = bench.with_envy_penalty(aims, violation_penalty, temperature=0.0)

    is_below = (bench.totals < floors)[bench.papers]
    lifted = bench.papers[is_below]
    if lift.with_long_chains:
        bench.help_by_long_chains(aims, lifted)
    further_steps = min(
        bench.batch_steps // tuning.steps_divisor, tuning.most_steps_per_paper * len(lifted)
    )
    bench.exchanges.run_random_chains(aims, tuning.base_steps + further_steps, lifted)
