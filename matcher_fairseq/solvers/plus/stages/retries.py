"""Stage 6: melts the troubled region and lets it settle anew, where violations will not go."""

import numpy as np

from ..run_state import RunState
from ..workbench import Workbench


def retry_if_stuck(bench: Workbench) -> None:
    """Try twice more, while the best result has violations or is still the baseline.

    Even the plain floors can wall off the way to a fairer assignment, so the second try has none.
    """
    run = bench.run
    for has_floors in (True, False):
        if not _is_worth_more_work(run):
            return
        if not run.is_unimproved:  # or else the working assignment has the far higher total
            bench.return_to_best()
        _anneal_hotly(bench, has_floors=has_floors)


def _is_worth_more_work(run: RunState) -> bool:
    is_stuck = run.is_unimproved or run.best.violations > 0
    return is_stuck and run.may_work_on_envy()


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
        if not _is_worth_more_work(bench.run):
            return
        region = np.union1d(region, bench.troubled_papers())
