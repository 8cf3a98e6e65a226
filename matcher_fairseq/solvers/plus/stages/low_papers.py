"""Stage 4: spends most of the budget on about the lowest tenth of the papers.

It anneals with a penalty on low papers. The weight of that penalty, the steepness, is corrected
after each batch, so that the spending ends near its target.
"""

import numpy as np

from ....problem.arrays import Floats
from ..exchanges.aims import Aims
from ..workbench import Workbench
from .lifts import lift_early

ALMOST_ZERO = 1e-300  # divides in place of a spending of 0


def raise_low_papers(bench: Workbench) -> None:
    """Anneal in favour of the low papers, or without a budget for the total alone. Envy waits."""
    tuning = bench.tuning.low_papers
    has_budget = bench.budget > 0
    steepness = tuning.first_steepness if has_budget else 0.0
    bench.spend_at_most(bench.tuning.budget.before_lifts)

    for batch, temperature in bench.cooling("Raising the low papers"):
        aims = _aims_for_low_papers(bench, steepness)._replace(temperature=temperature)
        if has_budget and batch >= bench.tuning.floors.from_batch:
            aims = aims._replace(floors=_raised_floors(bench))
        bench.low_paper_aims = aims
        _run_batch(bench, aims, batch)
        if has_budget and batch in tuning.lift_batches:
            lift_early(bench)
        steepness = _corrected_steepness(bench, steepness)
    bench.spend_freely()


def _run_batch(bench: Workbench, aims: Aims, batch: int) -> None:
    """Pursue the aims, with more turns for the papers that are low."""
    tuning = bench.tuning.low_papers
    low = bench.papers[bench.means < aims.low_mean]
    if batch in tuning.long_chain_batches:
        bench.help_by_long_chains(aims, low)
    turns = np.concatenate([bench.papers, np.tile(low, tuning.extra_turns)])
    bench.exchanges.run_random_chains(aims, bench.batch_steps, turns)


def _aims_for_low_papers(bench: Workbench, steepness: float) -> Aims:
    """Return the plain aims, with penalties below the means that now mark off the low papers.

    The penalties go by means, so every paper counts the same whatever its demand.
    """
    tuning = bench.tuning.low_papers
    means = np.sort(bench.means)
    last_rank = len(means) - 1
    low_rank = min(int(tuning.low_share * len(means)) + 1, last_rank)
    very_low_rank = min(int(tuning.very_low_share * len(means)), last_rank)
    usual_demand = float(bench.run.problem.demands[bench.papers].mean())
    return bench.plain_aims._replace(
        low_mean=float(means[low_rank]),
        low_penalty=steepness * usual_demand / bench.spread,
        very_low_mean=float(means[very_low_rank]),
        very_low_penalty=tuning.very_low_weight * steepness * usual_demand,
    )


def _raised_floors(bench: Workbench) -> Floats:
    """Return floors at one mean for all papers: the lowest ceiling per seat.

    If more than a few papers are below that, they must be competing, and the mean just above those
    few is taken instead. A hopeless paper, whose ceiling is far below the others', has that ceiling
    for its floor, and does not set theirs.
    """
    tuning = bench.tuning.floors
    paper_count = len(bench.papers)
    few = min(
        tuning.base_rank + paper_count // tuning.papers_per_extra_rank,
        paper_count // tuning.least_papers_per_rank,
    )
    mean_above_few = np.sort(bench.means)[few]
    ceiling_means = bench.per_seat(bench.ceilings)
    has_hope = ceiling_means >= tuning.hopeless_share * mean_above_few
    floor_mean = ceiling_means.min(initial=mean_above_few, where=has_hope)
    floors = np.minimum(bench.ceilings, floor_mean * bench.run.problem.demands)
    return np.maximum(bench.plain_aims.floors, floors - bench.run.tolerance)


def _corrected_steepness(bench: Workbench, steepness: float) -> float:
    """Return a higher steepness if less than the target has been spent, and a lower one if more."""
    tuning = bench.tuning.low_papers
    spent = max(bench.spent, bench.run.tolerance, ALMOST_ZERO)
    ratio = tuning.spending_target * bench.budget / spent
    correction = float(np.clip(ratio, tuning.least_correction, tuning.most_correction))
    return min(steepness * correction**tuning.correction_power, tuning.most_steepness)
