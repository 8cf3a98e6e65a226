"""How much of the total a run may give up for the low papers."""

import numpy as np

from ...kernels.violations import measure_envy
from ...problem.draw import Draw
from .run_state import RatedAssignment, RunState


def budget_for(run: RunState, optimum: RatedAssignment) -> float:
    """Return the budget in points of score: the user's, or else the default."""
    percent = run.options.fairness_budget
    if percent is not None:
        return percent / 100 * abs(optimum.total)
    tuning = run.tuning.budget
    draw = run.problem.draw
    if draw is not None and run.problem.limits:
        return _budget_with_draw(run, draw, abs(optimum.total))
    share = tuning.contested if _is_contested(run, optimum) else tuning.usual
    return share * abs(optimum.total)


def _budget_with_draw(run: RunState, draw: Draw, total: float) -> float:
    """Return the default under probability limits. What an unlucky draw lost counts as spent."""
    tuning = run.tuning.budget
    luck = float(run.problem.scores.totals(draw.sample).sum()) - draw.expected
    left = tuning.with_draw * total + luck
    return float(np.clip(left, tuning.least_with_draw * total, tuning.contested * total))


def _is_contested(run: RunState, optimum: RatedAssignment) -> bool:
    """Say whether the best total leaves many papers envious."""
    bars = measure_envy(run.problem, optimum.pairs, run.options.threads).bars
    envious = int(np.count_nonzero(bars > -np.inf))
    return envious > run.tuning.budget.contested_from_envious * len(optimum.totals)
