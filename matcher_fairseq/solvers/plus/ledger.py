"""Divides what a run gave up of the optimum among the things that it went to."""

from ...assignment.price import DIVERSITY, ENVY, LOW_PAPERS, RULES, SEARCH, DiversityGain, Price
from .run_state import RunState
from .start import Start


def price_of(run: RunState, plain: Start, diverse: Start, for_low_papers: float) -> Price:
    """Return the price of the run's best result.

    The parts go by stages. Low papers come before envy, so envy that ends as they rise is free.

    Args:
        run: The finished run.
        plain: Its start for the total alone.
        diverse: Its start with the reward for diversity, or else `plain` again.
        for_low_papers: What the stages that raise low papers gave up, less what was won back.
    """
    best = run.best
    within_reach = max(plain.result.total, best.total)
    for_diversity = 0.0
    if best.origin == diverse.result.origin:
        for_diversity = max(within_reach - max(diverse.result.total, best.total), 0.0)
    for_fairness = within_reach - for_diversity - best.total
    for_low_papers = min(max(for_low_papers, 0.0), for_fairness) if best.is_exchanged else 0.0

    parts = {ENVY: for_fairness - for_low_papers, LOW_PAPERS: for_low_papers}
    if run.problem.diversity is not None:
        parts[DIVERSITY] = for_diversity
    optimum = max(plain.optimum, within_reach)
    if not plain.is_optimum_exact:
        parts[RULES if run.problem.rules else SEARCH] = optimum - within_reach
    return Price(optimum=optimum, is_exact=plain.is_optimum_exact, parts=parts)


def diversity_gain(run: RunState, plain: Start, diverse: Start) -> DiversityGain | None:
    """Return what the reward changed, or None if the problem has no labels."""
    if run.problem.diversity is None:
        return None
    without_reward = run.problem.diversity.reached_by(plain.result.pairs) or 0.0
    return DiversityGain(without_reward=without_reward, reward=diverse.reward)
