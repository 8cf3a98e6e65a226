"""Stage 7: removing envy can cost more than the budget had left; the low papers give some back."""

import numpy as np

from ..exchanges.aims import Aims
from ..workbench import Workbench


def win_back_total(bench: Workbench) -> None:
    """Anneal the best result, with ever less regard for low papers, to bring its spending down.

    It stops once the lifts' share of the budget is free again. If the work runs out first, the
    result may stay over budget. No violation is traded for score.
    """
    tuning = bench.tuning.win_back
    bench.return_to_best()
    aims = _with_floors_already_met(bench)
    for batch, temperature in bench.cooling("Winning the total back", heat=tuning.heat):
        if bench.spent <= bench.tuning.budget.before_lifts * bench.budget:
            break
        if not bench.run.may_work_on_envy():
            break
        aims = aims._replace(
            low_penalty=aims.low_penalty * tuning.penalty_kept,
            very_low_penalty=aims.very_low_penalty * tuning.penalty_kept,
        )
        if batch >= tuning.lower_floors_from_batch and bench.spent > bench.budget:
            aims = _with_lower_floors(bench, aims)
        aims = bench.with_envy_penalty(aims, bench.tuning.penalties.prohibitive, temperature)

        bench.anneal_all_papers(aims)
        bench.run.steps_on_envy += bench.batch_steps
        bench.offer(wins_ties=bench.totals.sum() > bench.run.best.total)


def _with_lower_floors(bench: Workbench, aims: Aims) -> Aims:
    """Return the aims with their floors part of the way down to the plain ones."""
    plain = bench.plain_aims.floors
    lowered = aims.floors - bench.tuning.win_back.floor_step * np.abs(aims.floors)
    return aims._replace(floors=np.maximum(lowered, plain))


def _with_floors_already_met(bench: Workbench) -> Aims:
    """Return the aims for the low papers, with floors that hold papers up but raise none."""
    floors = np.minimum(bench.low_paper_aims.floors, bench.totals)
    return bench.low_paper_aims._replace(floors=np.maximum(floors, bench.plain_aims.floors))
