"""Stage 5: removes the violations, by exchanges that count them exactly.

This may cost more than the budget has left.
"""

import math

from ....messages.progress import progress_bar
from ....problem.arrays import Ints
from ..workbench import Workbench
from .lifts import lift_to_baseline


def remove_envy(bench: Workbench) -> None:
    """Work on the papers in trouble, at a rising penalty, until there are none or work stalls.

    Each assignment with less trouble than any before is offered to the run.
    """
    tuning = bench.tuning.envy
    lift_to_baseline(bench)
    penalty = tuning.lowest_penalty
    least_trouble = math.inf
    trouble_at_last_progress = math.inf
    stall = 0
    with progress_bar("Removing envy", None, shown=bench.run.options.progress) as progress:
        while True:
            troubled = bench.troubled_papers()
            trouble = int(bench.exchanges.violation_counts.sum()) + len(troubled)
            stall += 1
            if trouble < tuning.progress_ratio * trouble_at_last_progress:
                trouble_at_last_progress = trouble
                stall = 0
            if trouble < least_trouble:
                least_trouble = trouble
                bench.offer(wins_ties=True)
            if trouble == 0 or stall > tuning.patience or not bench.run.may_work_on_envy():
                return
            if stall > tuning.floors_patience:
                _drop_raised_floors(bench, troubled)
            penalty = min(penalty * tuning.penalty_growth, tuning.highest_penalty)
            temperature = tuning.temperature * bench.spread
            aims = bench.with_envy_penalty(bench.low_paper_aims, penalty, temperature)
            bench.work_on_trouble(aims, troubled)
            progress.update()


def _drop_raised_floors(bench: Workbench, troubled: Ints) -> None:
    """Let these papers fall to the plain floors, as one that is held up may stay envied."""
    floors = bench.low_paper_aims.floors.copy()
    floors[troubled] = bench.plain_aims.floors[troubled]
    bench.low_paper_aims = bench.low_paper_aims._replace(floors=floors)
