"""The fractional assignment of greatest total within the limits: a flow in parts of a review."""

import math
from fractions import Fraction

import numpy as np

from ...errors import InputError
from ...problem import Problem
from ...problem.arrays import Flags, Floats, Ints, read_only
from ...problem.pairs import Pairs
from ...problem.variants import with_more_conflicts
from ..flows.network import Largest, Network, largest_flow, network_after
from ..flows.optimum import NEW_PER_PAPER, Arcs, Flow, excess_of, last_of, priced_flows, promising
from ..flows.pricing import best_at_prices

# Of a review, unless the limits are all simple fractions
FINEST_PARTS, MOST_LEVELS = 9009 * 10**5, 1000
STEPS = 10  # of the perturbed objective, from 0 to a pair's limit
MOST_PAIRS = 20_000_000


def _finest_parts(limits: Floats) -> int:
    """A number of parts in which each limit is whole, if there is one."""
    levels = np.unique(limits)[: MOST_LEVELS + 1].tolist()
    parts = math.lcm(*(Fraction(level).limit_denominator(10**6).denominator for level in levels))
    is_usable = len(levels) <= MOST_LEVELS and parts <= FINEST_PARTS
    return parts if is_usable and _are_whole(limits * parts) else FINEST_PARTS


def _are_whole(parts: Floats) -> bool:
    return bool((np.abs(parts - np.rint(parts)) <= 1e-15 * parts).all())


def _rounded_down(parts: Floats) -> Ints:
    """Except for the rounding of a float."""
    return np.floor(parts * (1 + 1e-15)).astype(np.int64)


class Shares:
    """A review has `whole` parts, as few as the limits allow. Forced pairs are left out."""

    def __init__(self, problem: Problem, perturbation: float = 0.0) -> None:
        self.problem, self._perturbation = problem, perturbation
        limits = np.append(problem.limits.values, [problem.limits.default, 1])
        self._finest, self._steps = _finest_parts(limits), STEPS if perturbation else 1
        self._part = int(np.gcd.reduce(_rounded_down(limits * self._finest)))
        self.whole = self._finest // self._part * self._steps
        self.is_exact = _are_whole(limits * self._finest)
        self._spread = min(1 / problem.limits.default, problem.shape[1])
        needs, owed, room, spare, taken, _ = network_after(problem, problem.forced)
        bounds = needs, owed, np.clip(room, owed, problem.shape[0] + owed)
        needs, owed, room = (self.whole * bound for bound in bounds)
        self._network = Network(needs, owed, room, self.whole * max(spare, 0), taken)

    @property
    def owed(self) -> int:
        return int(self._network.owed.sum())

    def _sizes(self, pairs: Pairs) -> Ints:
        limits = self.problem.limits.at(pairs.rows, pairs.columns)
        return _rounded_down(limits * self._finest) // self._part * self._steps

    def first_pairs(self, prices: Floats, profits: Floats) -> Pairs:
        _check_size(self.problem, self._spread * self.problem.demands.max() * self.problem.shape[0])
        return promising(self.problem, prices, profits, self._spread)

    def largest(self, pairs: Pairs, spare: int | None = None) -> tuple[Pairs, Largest]:
        """Add pairs across the bottleneck, until the needs are met or there are no more.

        `spare` caps what the reviewers give beyond their minimums.
        """
        network = self._network if spare is None else self._network._replace(spare=spare)
        papers, spread = self.problem.shape[0], self._spread
        while (flow := largest_flow(network, pairs, self._sizes(pairs))).shortfall:
            profits = np.where(flow.before[:papers], 0.0, np.inf)
            prices = np.where(flow.before[papers:], np.inf, 0.0)
            fresh = promising(self._beyond(pairs), prices, profits, spread)
            fresh = fresh.only(crosses(flow, fresh))
            if not len(fresh):
                break
            _check_size(self.problem, len(pairs) + len(fresh))
            pairs, spread = pairs.union(fresh), min(1.5 * spread, max(self._spread, 32))
        return pairs, flow

    def best(self, pairs: Pairs, progress: bool) -> tuple[Pairs, Ints, Floats]:
        """The pairs in use, their amounts and the prices, from `pairs` that can meet the needs."""
        flows = priced_flows(self.problem, self._network, pairs, self._as_arcs, self._candidates)
        flow = last_of(flows, "Spreading the chances", progress)
        keys, amounts = flow.arcs.pairs.keys[:: self._steps], flow.amounts.reshape(-1, self._steps)
        used = amounts.any(axis=1)
        return Pairs.from_keys(keys[used], pairs.shape), amounts.sum(axis=1)[used], flow.prices

    def _as_arcs(self, pairs: Pairs) -> Arcs:
        """The steps' slopes are those of s x - B |s| x², which is concave whatever the score s."""
        steps, scores = self._steps, self.problem.scores.at(pairs.rows, pairs.columns)[:, None]
        sizes = self._sizes(pairs) // steps
        middles = np.outer(sizes / self.whole, np.arange(steps) + 0.5)
        slopes = scores - 2 * self._perturbation * np.abs(scores) * middles
        repeated = Pairs(
            read_only(pairs.starts * steps), np.repeat(pairs.columns, steps), pairs.width
        )
        return Arcs(repeated, slopes.ravel(), np.repeat(sizes, steps))

    def _candidates(self, pairs: Pairs, flow: Flow) -> Pairs:
        """A paper may hold more pairs than `promising` lists, so the best others are tried too."""
        others = best_at_prices(self._beyond(pairs), flow.prices, NEW_PER_PAPER)
        others = others.only(excess_of(self.problem, others, flow) > 0)
        return promising(self.problem, flow.prices, flow.profits, self._spread).union(others)

    def _beyond(self, pairs: Pairs) -> Problem:
        return with_more_conflicts(self.problem, pairs)


def crosses(flow: Largest, pairs: Pairs) -> Flags:
    return flow.before[pairs.rows] & ~flow.before[pairs.shape[0] + pairs.columns]


def _check_size(problem: Problem, pairs: float) -> None:
    if min(pairs, math.prod(problem.shape)) > MOST_PAIRS:
        raise InputError(
            f"Probability limits of {problem.limits} spread the reviews over more than "
            f"{MOST_PAIRS:,} pairs, which is the most that can be drawn from. Raise them."
        )
