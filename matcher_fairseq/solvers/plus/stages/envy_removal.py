"""Stage 5: removes the violations that are left, by exchanges that count them exactly.

This may cost more than the budget has left.
"""

import math

from ....messages.progress import progress_bar
from ....problem.arrays import Ints
from ..tuning import EnvyTuning
from ..workbench import Workbench


def remove_envy(bench: Workbench) -> None:
    """Work on the papers in trouble, at a rising penalty, until there are none or work stalls.

    Each assignment with less trouble than any before is offered to the run.
    """
    tuning = bench.tuning.envy
    penalty = tuning.lowest_penalty
    least_trouble = math.inf
    stall = 0
    with progress_bar("Removing envy", None, shown=bench.run.options.progress) as progress:
        while bench.run.has_time():
            troubled = _troubled_papers(bench)
            trouble = int(bench.exchanges.violation_counts.sum()) + len(troubled)
            if trouble < tuning.progress_ratio * least_trouble:
                stall = 0
            elif len(troubled) > tuning.few_papers:
                stall += tuning.slow_batch_stall
            else:
                stall += 1
            if trouble < least_trouble:
                least_trouble = trouble
                bench.offer(wins_ties=True)
            if trouble == 0 or stall > tuning.patience:
                return
            penalty = _next_penalty(tuning, penalty, stall)
            _run_batch(bench, troubled, penalty, stall)
            progress.update()
    bench.offer(wins_ties=True)  # time is up, and the last batch has not been looked at


def _troubled_papers(bench: Workbench) -> Ints:
    """Return the papers that are part of a violation, or below the baseline's lowest."""
    is_in_violation = bench.exchanges.violation_counts > 0
    is_too_low = bench.totals < bench.plain_aims.floors - bench.run.tolerance
    is_troubled = is_in_violation | is_too_low
    return bench.papers[is_troubled[bench.papers]]


def _next_penalty(tuning: EnvyTuning, penalty: float, stall: int) -> float:
    """Return a higher penalty per violation; but now and then during a stall, the lowest again."""
    stall_since_restart = stall - tuning.first_restart
    if stall_since_restart >= 0 and stall_since_restart % tuning.restart_every == 0:
        return tuning.lowest_penalty
    return min(penalty * tuning.penalty_growth, tuning.highest_penalty)


def _run_batch(bench: Workbench, troubled: Ints, penalty: float, stall: int) -> None:
    """Run random chains from the troubled papers. A long stall drops the raised floors."""
    tuning = bench.tuning.envy
    aims = bench.low_paper_aims._replace(explores=True)
    if stall > tuning.floors_patience:
        aims = aims._replace(floors=bench.plain_aims.floors)
    aims = bench.with_envy_penalty(aims, penalty, tuning.temperature * bench.spread)

    steps = max(bench.batch_steps // tuning.steps_divisor, tuning.least_steps)
    steps = min(steps, tuning.most_steps_per_paper * len(troubled))
    bench.exchanges.run_random_chains(aims, steps, troubled)
