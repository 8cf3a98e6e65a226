"""Stage 6: melts the troubled region and lets it settle anew, where violations will not go."""

import numpy as np

from ..workbench import Workbench


def retry_if_stuck(bench: Workbench) -> None:
    """Try twice more from the best result, while that has violations and work is left.

    Even the plain floors can wall off the way to a fairer assignment, so the second try has none.
    """
    for has_floors in (True, False):
        if bench.run.best.violations > 0 and bench.run.may_work_on_envy():
            bench.return_to_best()
            _anneal_hotly(bench, has_floors=has_floors)


def _anneal_hotly(bench: Workbench, *, has_floors: bool) -> None:
    """Anneal from a high temperature, at a penalty per violation that starts low and rises.

    The region is every paper that has been in trouble since this try began.
    """
    tuning = bench.tuning.retries
    aims = bench.plain_aims
    if not has_floors:
        aims = aims._replace(floors=np.full_like(aims.floors, -np.inf))
    region = bench.troubled_papers()
    for batch, temperature in bench.cooling("Exchanging reviewers", heat=tuning.heat):
        penalty = bench.ramp(tuning.first_penalty, tuning.last_penalty, batch)
        bench.work_on_trouble(bench.with_envy_penalty(aims, penalty, temperature), region)
        # Heat costs score, so with as many violations this replaces nothing but the baseline.
        bench.offer(wins_ties=bench.run.is_unimproved)
        if bench.run.best.violations == 0 or not bench.run.may_work_on_envy():
            return
        region = np.union1d(region, bench.troubled_papers())
