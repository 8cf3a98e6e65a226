"""Stage 6: starts again where the earlier stages did not beat the baseline, or left violations.

Each retry anneals all papers and counts envy throughout, which is slow.
"""

import numpy as np

from ..exchanges.aims import Aims
from ..run_state import RatedAssignment, RunState
from ..workbench import Workbench
from .low_papers import aims_for_low_papers

PROGRESS_LABEL = "Exchanging reviewers"


def retry_if_stuck(bench: Workbench, start: RatedAssignment) -> None:
    """Try up to three more times: carefully from the baseline, then twice hotly from `start`.

    A large venue gets only the careful retry, and only if nothing has beaten the baseline.
    """
    run = bench.run
    if run.has_time() and _is_stuck(run):
        bench.start_from(run.baseline)
        _anneal_carefully(bench)
    # Retries have only the plain floors. Even those can wall off the way to a fairer assignment,
    # so the last try goes without them.
    for has_floors in (True, False):
        if run.has_time() and _is_stuck(run) and not run.is_large:
            bench.start_from(start)
            _anneal_hotly(bench, has_floors=has_floors)


def _is_stuck(run: RunState) -> bool:
    """Say whether the best result is poor enough to be worth a retry."""
    if run.is_large:
        return run.is_unimproved
    return run.is_unimproved or run.best.violations > 0


def _anneal_carefully(bench: Workbench) -> None:
    """Anneal without ever trading a violation for score."""
    penalty = bench.tuning.penalties.prohibitive
    for _, temperature in bench.cooling(PROGRESS_LABEL):
        bench.low_paper_aims = _aims_of_batch(bench, penalty, temperature)
        bench.anneal_all_papers(bench.low_paper_aims)
        bench.offer(wins_ties=True)


def _anneal_hotly(bench: Workbench, *, has_floors: bool) -> None:
    """Anneal from a high temperature, at a penalty per violation that starts low and rises."""
    tuning = bench.tuning.retries
    envy = bench.tuning.envy
    for batch, temperature in bench.cooling(PROGRESS_LABEL, heat=tuning.heat):
        usual_penalty = bench.ramp(envy.lowest_penalty, envy.highest_penalty, batch)
        penalty = tuning.heat * usual_penalty / tuning.penalty_divisor
        aims = _aims_of_batch(bench, penalty, temperature)
        bench.low_paper_aims = aims  # set first, so that the later stages have the plain floors
        if not has_floors:
            aims = aims._replace(floors=np.full_like(aims.floors, -np.inf))
        bench.anneal_all_papers(aims)
        # Heat costs score, so with as many violations this replaces nothing but the baseline.
        bench.offer(wins_ties=bench.run.is_unimproved)


def _aims_of_batch(bench: Workbench, penalty: float, temperature: float) -> Aims:
    """Return aims that count envy, and that help the low papers while some budget is left."""
    has_budget_left = bench.spent < bench.budget
    steepness = bench.tuning.retries.steepness if has_budget_left else 0.0
    return bench.with_envy_penalty(aims_for_low_papers(bench, steepness), penalty, temperature)
