"""How much of the total a run may give up for the low papers."""

import numpy as np

from ...kernels.violations import measure_envy
from .run_state import RatedAssignment, RunState


def budget_for(run: RunState, optimum: RatedAssignment) -> float:
    """Return the budget in points of score: the user's, or else one that suits the venue."""
    total = abs(optimum.total)
    percent = run.options.fairness_budget
    if percent is not None:
        return percent / 100 * total

    budget = _default_share(run, optimum) * total
    draw = run.problem.draw
    if draw is None or not run.problem.limits:
        return budget

    # Only a random draw of the pairs may be used. What an unlucky one lost counts as spent.
    tuning = run.tuning.budget
    bad_luck = 0.0 if run.problem.rules else draw.expected - optimum.total
    left = tuning.with_draw * total - bad_luck
    return float(np.clip(left, tuning.least_with_draw * total, budget))


def _default_share(run: RunState, optimum: RatedAssignment) -> float:
    """Return the budget as a share of the total, by how many papers the optimum leaves envious.

    Where papers compete, fairness costs more and is worth more.
    """
    tuning = run.tuning.budget
    bars = measure_envy(run.problem, optimum.pairs, run.options.threads).bars
    envious_share = np.count_nonzero(bars > -np.inf) / len(optimum.totals)
    unusual_share = max(envious_share - tuning.usual_envious, 0)
    return float(min(tuning.least + tuning.per_envious * unusual_share, tuning.most))
