"""Stages 5, 6 and 8: remove the violations, and win back what that cost beyond the budget.

A paper is in *trouble* if it is part of a violation, or its total is below the baseline's lowest.
The trouble is the number of such papers, plus two for each violation. The *stall* is the number of
batches since the last that made progress.
"""

import math

import numpy as np

from ...problem.arrays import Ints
from ..exchanges.random_chains import MOST_RANDOM_LINKS
from ..exchanges.seating import Aims
from .low_papers import lift_to_baseline
from .workbench import LEAST_STEPS, PROHIBITIVE_PENALTY, SHARE_BEFORE_LIFTS, Workbench

# Spreads per violation at the start of stage 5, the factor on that in each batch, and its limit.
# More ends violations sooner, at more cost in total.
LOWEST_PENALTY = 0.1
PENALTY_GROWTH = 1.5
HIGHEST_PENALTY = 10.0

# The temperature of stage 5, in spreads. More leaves dead ends more easily, and costs total.
ENVY_TEMPERATURE = 0.08

# A batch makes progress if it leaves less than this share of the trouble after the last that did.
# Raising it goes on for smaller gains.
PROGRESS_RATIO = 0.98

# The stall above which the papers in trouble lose stage 4's floors. More protects them for longer.
FLOORS_PATIENCE = 8

# A batch on trouble has this part of the usual steps, within these bounds for each paper in
# trouble. More steps are more patient where many are, and work longer on the last few.
BATCHES_PER_FULL_BATCH = 8
STEPS_PER_PAPER = (50, 4000)

# The measured work of one step that counts envy.
WORK_PER_STEP = 1.25e-5

# Stage 6's factor on the first temperature, and its first and last spreads per violation. More heat
# and lower penalties stray further from the best result.
RETRY_HEAT = 30.0
RETRY_PENALTIES = (0.075, 7.5)

# Stage 8's factor on the first temperature, and the share of the low papers' penalties that each of
# its batches keeps. Keeping more takes from them more slowly.
WIN_BACK_HEAT = 0.5
PENALTY_KEPT = 0.5

# From this batch on, each that is over budget lowers stage 4's floors by this share. Later and less
# protect the lowest papers for longer, and end over budget more often.
LOWER_FLOORS_FROM_BATCH = 8
FLOOR_DROP = 0.05


def remove_envy(bench: Workbench) -> None:
    """Work on the papers in trouble, at a rising penalty, until there are none or work stalls.

    Each assignment with less trouble than any before is offered.
    """
    lift_to_baseline(bench)
    penalty = LOWEST_PENALTY
    least_trouble = math.inf
    trouble_at_last_progress = math.inf
    stall = 0
    with bench.run.progress_bar("Removing envy") as progress:
        while True:
            troubled = _troubled_papers(bench)
            trouble = int(bench.exchanges.violation_counts.sum()) + len(troubled)
            stall += 1
            if trouble < PROGRESS_RATIO * trouble_at_last_progress:
                trouble_at_last_progress = trouble
                stall = 0
            if trouble < least_trouble:
                least_trouble = trouble
                bench.offer(wins_ties=True)
            if trouble == 0 or stall > bench.tuning.patience or bench.run_for_envy.is_used_up:
                return
            if stall > FLOORS_PATIENCE:
                _drop_raised_floors(bench, troubled)
            penalty = min(penalty * PENALTY_GROWTH, HIGHEST_PENALTY)
            temperature = ENVY_TEMPERATURE * bench.spread
            aims = bench.with_envy_penalty(bench.low_paper_aims, penalty, temperature)
            _work_on_trouble(bench, aims, troubled)
            progress.update()


def _troubled_papers(bench: Workbench) -> Ints:
    """Return the papers that are part of a violation, or below the baseline's lowest."""
    is_in_violation = bench.exchanges.violation_counts > 0
    is_too_low = bench.totals < bench.plain_aims.floors - bench.tolerance
    return bench.papers[(is_in_violation | is_too_low)[bench.papers]]


def _work_on_trouble(bench: Workbench, aims: Aims, troubled: Ints) -> None:
    """Run one batch of exploring chains from these papers. More violations earn more turns."""
    fewest, most = (per_paper * len(troubled) for per_paper in STEPS_PER_PAPER)
    steps = min(max(bench.batch_steps // BATCHES_PER_FULL_BATCH, LEAST_STEPS, fewest), most)
    turns = np.sqrt(1 + bench.exchanges.violation_counts[troubled]).astype(np.int64)
    # A batch may end before each has had a turn, so the order must change.
    papers = bench.generator.permutation(np.repeat(troubled, turns))
    # WEF1 goes before diversity: a violation can cost more than all the labels of a chain.
    most_for_label = HIGHEST_PENALTY * bench.spread / (MOST_RANDOM_LINKS + 1)
    aims = aims._replace(
        explores=True,
        label_reward=min(aims.label_reward, most_for_label),
        lost_label_penalty=min(aims.lost_label_penalty, most_for_label),
    )
    bench.exchanges.run_random_chains(aims, steps, papers)
    bench.run_for_envy.spend(WORK_PER_STEP * steps)


def _drop_raised_floors(bench: Workbench, troubled: Ints) -> None:
    """Let these papers fall to the plain floors, as one that is held up may stay envied."""
    floors = bench.low_paper_aims.floors.copy()
    floors[troubled] = bench.plain_aims.floors[troubled]
    bench.low_paper_aims = bench.low_paper_aims._replace(floors=floors)


def retry_if_stuck(bench: Workbench) -> None:
    """Try twice more, while the best result has violations or is still the baseline.

    Even the plain floors can wall off the way to a fairer assignment, so the second try has none.
    """
    for has_floors in (True, False):
        if not _is_worth_more_work(bench):
            return
        if not bench.best.is_unimproved:  # or else the working assignment has the far higher total
            bench.return_to_best()
        _anneal_hotly(bench, has_floors=has_floors)


def _is_worth_more_work(bench: Workbench) -> bool:
    is_stuck = bench.best.is_unimproved or bench.best.violations > 0
    return is_stuck and not bench.run_for_envy.is_used_up


def _anneal_hotly(bench: Workbench, *, has_floors: bool) -> None:
    """Anneal from a high temperature, at a penalty per violation that starts low and rises.

    The region is every paper that has been in trouble since this try began.
    """
    aims = bench.plain_aims
    if not has_floors:
        aims = aims._replace(floors=np.full_like(aims.floors, -np.inf))
    region = _troubled_papers(bench)
    penalties = np.geomspace(*RETRY_PENALTIES, bench.tuning.batches).tolist()
    for batch, temperature in bench.cooling("Exchanging reviewers", heat=RETRY_HEAT):
        _work_on_trouble(
            bench, bench.with_envy_penalty(aims, penalties[batch], temperature), region
        )
        # Heat costs score, so with as many violations this replaces nothing but the baseline.
        bench.offer(wins_ties=bench.best.is_unimproved)
        if not _is_worth_more_work(bench):
            return
        region = np.union1d(region, _troubled_papers(bench))


def win_back_total(bench: Workbench) -> None:
    """Anneal the best result, with ever less regard for low papers, to bring its spending down.

    It stops once the lifts' share of the budget is free again. If the work runs out first, the
    result may stay over budget. No violation is traded for score.
    """
    bench.return_to_best()
    aims = _with_floors_already_met(bench)
    for batch, temperature in bench.cooling("Winning the total back", heat=WIN_BACK_HEAT):
        if bench.spent <= SHARE_BEFORE_LIFTS * bench.budget:
            break
        if bench.run_for_envy.is_used_up:
            break
        aims = aims._replace(
            low_penalty=aims.low_penalty * PENALTY_KEPT,
            very_low_penalty=aims.very_low_penalty * PENALTY_KEPT,
        )
        if batch >= LOWER_FLOORS_FROM_BATCH and bench.spent > bench.budget:
            aims = _with_lower_floors(bench, aims)
        aims = bench.with_envy_penalty(aims, PROHIBITIVE_PENALTY, temperature)

        bench.anneal_all_papers(aims)
        bench.run_for_envy.spend(WORK_PER_STEP * bench.batch_steps)
        bench.offer(wins_ties=bench.totals.sum() > bench.best.result.total)


def _with_lower_floors(bench: Workbench, aims: Aims) -> Aims:
    """Return the aims with their floors part of the way down to the plain ones."""
    plain = bench.plain_aims.floors
    lowered = aims.floors - FLOOR_DROP * np.abs(aims.floors)
    return aims._replace(floors=np.maximum(lowered, plain))


def _with_floors_already_met(bench: Workbench) -> Aims:
    """Return the aims for the low papers, with floors that hold papers up but raise none."""
    floors = np.minimum(bench.low_paper_aims.floors, bench.totals)
    return bench.low_paper_aims._replace(floors=np.maximum(floors, bench.plain_aims.floors))
