"""Removes the violations that are left, by exchanges that count them exactly."""

import numpy as np

from ...messages.progress import progress_bar
from ...problem.arrays import Ints
from .annealing import BATCHES, LEAST_STEPS, NEVER, Annealing, between
from .low_papers import BEFORE_LIFTS, aims_for_low_papers

# In units of the spread of assigned scores.
LOW_PRICE, HIGH_PRICE, RISE, TEMPERATURE = 0.1, 10, 1.5, 0.08
PATIENCE, FEW = 24, 40  # batches without progress; papers


def remove_envy(state: Annealing) -> None:
    """Work on the papers in trouble, at a rising price. Where that stalls, it starts again."""
    price, fewest, idle = LOW_PRICE, np.inf, 0
    with progress_bar("Removing envy", None, shown=state.search.options.progress) as bar:
        while state.search.has_time():
            troubled = _troubled(state)
            count = state.exchanges.violation_counts.sum() + len(troubled)
            idle = 0 if count < 0.98 * fewest else idle + 1 + 3 * (len(troubled) > FEW)
            if count < fewest:
                fewest = count
                state.offer()
            if not count or idle > PATIENCE:
                return
            price = LOW_PRICE if idle % 8 == 4 else min(price * RISE, HIGH_PRICE)
            aims = state.aims._replace(floors=state.plain.floors) if idle > 8 else state.aims
            aims = state.with_envy(aims, price, TEMPERATURE * state.unit)._replace(explores=True)
            steps = min(max(state.steps // 8, LEAST_STEPS), LEAST_STEPS * len(troubled))
            state.exchanges.run(aims, steps, troubled)
            bar.update()
    state.offer()


def _troubled(state: Annealing) -> Ints:
    """The papers in a violation, or below FairSequence's lowest."""
    is_short = state.totals < state.plain.floors - state.search.tolerance
    return state.papers[((state.exchanges.violation_counts > 0) | is_short)[state.papers]]


def anneal_with_envy(state: Annealing, heat: float, is_strict: bool, has_floor: bool) -> None:
    """The slow way, over all papers. Strictly, no violation is traded for welfare."""
    for batch, temperature in state.cooling("Exchanging reviewers", heat):
        price = NEVER if is_strict else heat * between((LOW_PRICE, HIGH_PRICE), batch) / 4
        steepness = 0.4 * (state.spent < state.budget)
        state.aims = state.with_envy(aims_for_low_papers(state, steepness), price, temperature)
        floors = state.aims.floors if has_floor else np.full_like(state.aims.floors, -np.inf)
        state.exchanges.run(state.aims._replace(floors=floors), state.steps, state.papers)
        state.offer(wins_ties=is_strict or state.search.best is state.search.baseline)


def win_back_total(state: Annealing) -> None:
    """Envy can cost more than the budget had left, and then the low papers give some back."""
    aims = state.aims._replace(floors=np.minimum(state.aims.floors, state.totals))
    aims = aims._replace(floors=np.maximum(aims.floors, state.plain.floors))
    for batch, temperature in state.cooling("Winning the total back", heat=0.5):
        if state.spent <= BEFORE_LIFTS * state.budget or (state.search.is_large and batch > 3):
            break
        aims = aims._replace(steepness=aims.steepness / 2, tail_price=aims.tail_price / 2)
        if batch == BATCHES // 2:
            aims = aims._replace(floors=state.plain.floors)
        before = state.spent
        state.exchanges.run(state.with_envy(aims, NEVER, temperature), state.steps, state.papers)
        state.offer(wins_ties=state.spent < before)
