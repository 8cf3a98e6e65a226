"""Spends the budget: first on the lowest tenth of the papers, and at the end on the very lowest."""

from collections.abc import Sequence

import numpy as np

from ...kernels.violations import measure_envy
from ...problem.arrays import Floats
from .aims import Aims
from .annealing import FLOOR_PRICE, LEAST_STEPS, LONG_CHAINS_FROM, NEVER, Annealing, between

LOW, VERY_LOW = 0.14, 0.1  # shares of the papers
# Of the budget. The rest is for the very lowest and for envy, which costs a large venue more.
SPENT_FIRST, BEFORE_LIFTS = (0.85, 0.7), 0.92
FIRST_STEEPNESS, STEEPEST, TAIL = 0.8, 8, 3
BAR_PRICES, VIOLATION_PRICES = (0.1, 2), (0.002, 1)
FLOORS_FROM, BARS_FROM, EXACT_FROM, WITH_LONG_CHAINS = 2, 4, 6, (0, 1, 2, 3, 5, 8)  # batches
WITH_LIFTS = (3, 5)
# Each lifts this many papers, this share of the way to the next. Rivals for one reviewer cannot
# all go the whole way.
LIFTS = ((1, 1), (1, 0.5), (1, 0.2), (1, 0.02), (2, 1), (2, 0.5), (4, 1), (1, 0.3), (8, 1), (16, 1))
LAST_LIFTS = ((1, 0.3), (1, 0.02), (1, 0.02))
# Where rivals hold the lowest back, many must rise together, in several rounds.
JOINT_LIFTS = 4 * ((32, 1), (16, 0.5), (8, 0.5), (4, 0.5), (2, 0.5), (1, 0.5), (1, 0.1))
AT_ANY_PRICE = 1e4
HOPELESS = 0.25  # of what the other low papers get


def raise_low_papers(state: Annealing) -> None:
    """In a large venue envy is not counted here; an envious paper is only drawn toward its bar."""
    steepness, papers = FIRST_STEEPNESS * bool(state.budget), state.papers
    needs_bars = len(papers) >= LONG_CHAINS_FROM  # among fewer, counting envy exactly is quick
    state.spend_at_most(BEFORE_LIFTS if state.budget else np.inf)
    for batch, temperature in state.cooling("Raising the low papers"):
        state.aims = aims = aims_for_low_papers(state, steepness)._replace(
            bars=_bars(state) if batch >= BARS_FROM and needs_bars else state.plain.bars,
            bar_price=between(BAR_PRICES, batch),
            floors=_floors(state) if batch >= FLOORS_FROM and state.budget else state.plain.floors,
            temperature=temperature,
        )
        if batch >= EXACT_FROM and not needs_bars:
            aims = state.with_envy(aims, between(VIOLATION_PRICES, batch), temperature)
        low = papers[(state.means < aims.level) | (state.totals <= aims.bars)[papers]]
        if batch in WITH_LONG_CHAINS:
            state.run_long_chains(aims, low)
        state.exchanges.run(aims, state.steps, np.concatenate([papers, low, low]))
        if batch in WITH_LIFTS and state.budget:
            # Now, as later the envy that a lift causes could not be removed.
            state.spend_at_most(1)
            _lift(state, LIFTS[:4] + LAST_LIFTS, 0.0)
            state.spend_at_most(BEFORE_LIFTS)
        ratio = (
            SPENT_FIRST[state.search.is_large]
            * state.budget
            / max(state.spent, state.search.tolerance, 1e-300)
        )
        steepness = min(steepness * float(np.clip(ratio, 0.7, 1.3)) ** 2, STEEPEST)
    state.spend_at_most(np.inf)


def aims_for_low_papers(state: Annealing, steepness: float) -> Aims:
    """Scores count per review, and every paper counts the same whatever its demand."""
    means, demand = np.sort(state.means), float(state.demands.mean())
    very_low = int(VERY_LOW * len(means))
    return state.plain._replace(
        level=float(means[min(int(LOW * len(means)) + 1, len(means) - 1)]),
        steepness=steepness * demand / state.unit,
        tail=float(means[very_low]),
        tail_price=TAIL * steepness * demand,
    )


def _floors(state: Annealing) -> Floats:
    """The lowest ceiling, unless so many papers are below it that they must be competing.

    A hopeless paper has its own ceiling for a floor, and does not set that of the others.
    """
    count, ceilings = len(state.papers), state.ceilings[state.papers] / state.demands
    few = np.sort(state.means)[min(count // 10, 10 + count // 500)]
    level = ceilings.min(initial=few, where=ceilings >= HOPELESS * few)
    floors = np.minimum(state.ceilings, level * state.problem.demands)
    return np.maximum(state.plain.floors, floors - state.search.tolerance)


def _bars(state: Annealing) -> Floats:
    """A paper that has reached its bar keeps it, or it would be pushed below again."""
    bars = measure_envy(state.problem, state.exchanges.pairs, state.search.options.threads).bars
    return np.where(bars > -np.inf, bars, np.minimum(state.aims.bars, state.totals))


def raise_lowest(state: Annealing) -> None:
    state.spend_at_most(1)
    _lift(state, LIFTS + LAST_LIFTS, NEVER)
    lowest = state.papers[state.means.argmin()]
    is_held_back = state.totals[lowest] < state.ceilings[lowest] - 2 * state.search.tolerance
    if is_held_back and not state.search.is_large:
        _lift(state, JOINT_LIFTS, NEVER)
    state.offer()


def _lift(state: Annealing, lifts: Sequence[tuple[int, float]], violation_price: float) -> None:
    """Lift the lowest few papers toward the next one, or to their ceilings; and then again."""
    papers, ceilings = state.papers, state.ceilings - state.search.tolerance
    for count, way in lifts:
        levels = np.unique(state.means[(state.totals < ceilings)[papers]])
        if not len(levels) or not state.search.has_time():
            break
        top = levels[count] if count < len(levels) else (ceilings[papers] / state.demands).max()
        level = levels[0] + way * (top - levels[0])
        floors = np.maximum(state.plain.floors, np.minimum(ceilings, level * state.problem.demands))
        price = AT_ANY_PRICE if count <= 2 else FLOOR_PRICE
        aims = state.with_envy(
            state.aims._replace(floors=floors, floor_price=price, explores=True), violation_price
        )
        low = papers[(state.totals < floors)[papers]]
        if (count, way) == LIFTS[0] and violation_price:
            state.run_long_chains(aims, low)
        state.exchanges.run(
            aims, min(state.steps // 32, LEAST_STEPS * len(low)) + LEAST_STEPS // 2, low
        )
