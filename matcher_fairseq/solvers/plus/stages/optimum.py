"""Stages 2 and 3: finds the assignment with the largest total, from which the others start.

It is a min-cost flow, which knows no rules. The flow is solved over a few promising pairs, and then
again over more, until no further pair could improve it.
"""

import math
from typing import NamedTuple

import numpy as np

from ....messages.progress import progress_bar
from ....problem.arrays import Floats
from ....problem.breaches import find_breaches, rule_breaches
from ....problem.pairs import Pairs
from ...flows.optimum import assigned_in, whole_flows
from ..run_state import RatedAssignment, RunState
from ..workbench import Workbench

# What the result's method calls its start.
EXACT_OPTIMUM = "the welfare optimum"
NEAR_OPTIMUM = "a min-cost flow"


class PricedOptimum(NamedTuple):
    """The assignment with the largest total, rules aside, as far as it was found.

    Attributes:
        result: That assignment.
        prices: Each reviewer's price. At these, it is the best among the pairs that were tried.
        is_usable: Whether the search can start from it. It cannot if it breaks a rule, or if time
            ran out before the first flow. One that breaks a rule still gives useful prices.
    """

    result: RatedAssignment
    prices: Floats
    is_usable: bool


def find_optimum(run: RunState) -> PricedOptimum:
    """Return the optimum. In a large venue, or if time runs out, its total may fall short."""
    draw = run.problem.draw
    if run.is_large and draw is not None and draw.prices is not None:
        # A random draw of the pairs comes with the best assignment among them, which saves seconds.
        is_sample_valid = not find_breaches(run.problem, draw.sample)
        if is_sample_valid:
            return _priced_optimum(run, draw.sample, draw.prices, EXACT_OPTIMUM)
    return _optimum_by_flows(run)


def _optimum_by_flows(run: RunState) -> PricedOptimum:
    """Take ever better min-cost flows, until one is the best or near enough, or time is up."""
    accepted_gap = -math.inf
    if run.is_large:
        accepted_gap = run.tuning.optimum.accepted_gap * abs(run.baseline.total)

    pairs = run.baseline.pairs
    prices: Floats = np.zeros(run.problem.shape[1])
    gap = math.inf  # about how much more any assignment could score
    origin = NEAR_OPTIMUM
    flows = whole_flows(run.problem, pairs, even_loads=True)
    with progress_bar("Finding the optimum", None, shown=run.options.progress) as progress:
        while gap > accepted_gap and run.has_time():
            flow = next(flows, None)
            if flow is None:
                origin = EXACT_OPTIMUM
                break
            pairs = assigned_in(run.problem, flow)
            prices = flow.prices
            gap = flow.gap
            progress.update()
    return _priced_optimum(run, pairs, prices, origin)


def _priced_optimum(run: RunState, pairs: Pairs, prices: Floats, origin: str) -> PricedOptimum:
    """Rate the pairs that were found, and decide whether the search can start from them."""
    result = run.rate(pairs, origin)
    is_usable = pairs is not run.baseline.pairs and not rule_breaches(run.problem, pairs)
    return PricedOptimum(result=result, prices=prices, is_usable=is_usable)


def raise_total(bench: Workbench) -> None:
    """Anneal for the total alone, where the optimum breaks a rule.

    What this reaches then stands for the optimum: spending is measured from there.
    """
    for _, temperature in bench.cooling("Raising the total", heat=bench.tuning.optimum.heat):
        bench.anneal_all_papers(bench.plain_aims._replace(temperature=temperature))
    bench.full_total -= bench.spent
