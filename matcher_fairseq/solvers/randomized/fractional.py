"""The fractional assignment of greatest total within the limits: a flow in parts of a review."""

import math
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.arrays import Floats, Ints, read_only
from ...problem.pairs import Pairs
from ...problem.probability_limits import NO_LIMIT
from ...problem.variants import with_more_conflicts
from ..flows.candidates import NEW_PER_PAPER, promising_pairs
from ..flows.network import LargestFlow, Network, largest_flow, network_after
from ..flows.optimum import Flow, Pieces, excess_of, last_of, priced_flows
from ..flows.pricing import best_at_prices
from ..kinds import Refused
from .parts import ReviewParts

# The straight pieces that stand for a pair's perturbed, curved objective from 0 to its limit. More
# follow the curve more closely, and make the flow larger.
PERTURBED_PIECES = 10

# The most pairs in a flow. Raising it admits lower limits, and takes more memory.
MOST_PAIRS = 20_000_000

# While the needs are unmet, each round adds this many times the pairs of the last, until it adds
# `WIDEST_SPREAD` for each review. Raising either saves rounds, and adds more needless pairs.
SPREAD_GROWTH = 1.5
WIDEST_SPREAD = 32


class FractionalAssignment(NamedTuple):
    """An assignment in which a pair may have a part of a review. Forced pairs are left out.

    Attributes:
        pairs: Those that have any part.
        amounts: How many parts each has.
        whole: The parts in one review.
    """

    pairs: Pairs
    amounts: Ints
    whole: int

    @property
    def shares(self) -> Floats:
        """Each pair's share of a review, from 0 to 1."""
        return self.amounts / self.whole


class Shares:
    """A problem as a flow in which no pair carries more of a review than its probability limit.

    Forced pairs are left out, and all amounts are in parts of a review. With a perturbation B, a
    share x of a pair with score s is worth s x - B |s| x², which spreads the shares more widely.

    Attributes:
        problem: The problem, with its limits.
        exempt: The pairs to which no limit applies: in a revision, the earlier ones. Unlike a
            forced pair, each may have any share from none to a whole review.
        whole: The parts in one review.
        is_exact: Whether each limit is a whole number of parts. If not, some are rounded down.
    """

    def __init__(
        self, problem: Problem, perturbation: float = 0.0, *, exempt: Pairs | None = None
    ) -> None:
        self.problem = problem
        self.exempt = Pairs.empty(problem.shape) if exempt is None else exempt
        self._perturbation = perturbation
        self._pieces_per_pair = PERTURBED_PIECES if perturbation else 1
        self._parts = ReviewParts(problem.limits)
        self.whole = self._parts.whole * self._pieces_per_pair  # so that each piece is whole too
        self.is_exact = self._parts.is_exact
        self._network = _network_in_parts(problem, self.whole)
        # How many pairs it takes to make up one review.
        self._spread = min(1 / problem.limits.default, problem.shape[1])

    @property
    def owed(self) -> int:
        """The parts that all the reviewers' minimums add up to."""
        return int(self._network.owed.sum())

    def first_pairs(self, prices: Floats, profits: Floats) -> Pairs:
        """Return the pairs to start from, given a guess at the prices and profits.

        Raises:
            InputError: If the limits are so low that the flow would need too many pairs.
        """
        papers = self.problem.shape[0]
        _check_size(self.problem, self._spread * self.problem.demands.max() * papers)
        return promising_pairs(self.problem, prices, profits, self._spread)

    def favourite_pairs(self) -> Pairs:
        """Return the pairs to start from where there is no such guess: the best by score."""
        papers, reviewers = self.problem.shape
        return self.first_pairs(prices=np.zeros(reviewers), profits=np.zeros(papers))

    def largest(self, pairs: Pairs, spare: int | None = None) -> tuple[Pairs, LargestFlow]:
        """Return these pairs with more, and a flow over them that no other pair could enlarge.

        Pairs are added across the bottleneck, until the needs are met or there are no more.
        `spare` caps the parts that the reviewers give beyond their minimums, all together.
        """
        network = self._network if spare is None else self._network._replace(spare=spare)
        spread = self._spread
        widest_spread = max(self._spread, WIDEST_SPREAD)
        while True:
            flow = largest_flow(network, pairs, self._sizes(pairs))
            if not flow.shortfall:
                return pairs, flow
            fresh = self._pairs_across_bottleneck(pairs, flow, spread)
            if not len(fresh):
                return pairs, flow
            _check_size(self.problem, len(pairs) + len(fresh))
            pairs = pairs.union(fresh)
            spread = min(SPREAD_GROWTH * spread, widest_spread)

    def best(self, pairs: Pairs, *, progress: bool) -> tuple[FractionalAssignment, Floats]:
        """Return the fractional assignment of greatest worth, and the reviewers' prices in it.

        The search starts from `pairs`, which must be able to meet the needs.
        """
        flows = priced_flows(
            self.problem,
            self._network,
            pairs,
            as_pieces=self._as_pieces,
            candidates=self._candidates,
        )
        flow = last_of(flows, "Spreading the chances", progress=progress)
        keys = flow.pieces.pairs.keys[:: self._pieces_per_pair]
        amounts = flow.amounts.reshape(-1, self._pieces_per_pair).sum(axis=1)
        is_used = amounts > 0
        used = Pairs.from_keys(keys[is_used], pairs.shape)
        fractional = FractionalAssignment(pairs=used, amounts=amounts[is_used], whole=self.whole)
        return fractional, flow.prices

    def limits_across_bottleneck(self, pairs: Pairs, flow: LargestFlow) -> Floats:
        """Return the limits that hold the flow over these pairs back: raising any would help it."""
        limits = self._limits(pairs.only(flow.is_across(pairs)))
        return limits[limits < NO_LIMIT]

    def _limits(self, pairs: Pairs) -> Floats:
        """Return the largest share that each pair may have."""
        limits = self.problem.limits.at(pairs.rows, pairs.columns)
        if len(self.exempt):
            limits[self.exempt.contains(pairs.rows, pairs.columns)] = NO_LIMIT
        return limits

    def _sizes(self, pairs: Pairs) -> Ints:
        """Return the most parts that each pair may carry."""
        return self._parts.within(self._limits(pairs)) * self._pieces_per_pair

    def _pairs_across_bottleneck(self, tried: Pairs, flow: LargestFlow, spread: float) -> Pairs:
        """Return the best-scoring few of the untried pairs that would widen the bottleneck."""
        # An infinite price or profit keeps those on the wrong side off the other side's lists.
        profits = np.where(flow.papers_before, 0.0, np.inf)
        prices = np.where(flow.reviewers_before, np.inf, 0.0)
        fresh = promising_pairs(self._without(tried), prices, profits, spread)
        return fresh.only(flow.is_across(fresh))

    def _as_pieces(self, pairs: Pairs) -> Pieces:
        """Cut each pair into equal pieces, each scoring the objective's slope at its middle.

        With |s| in it the objective is concave whatever the score, so the pieces fill in order.
        """
        count = self._pieces_per_pair
        sizes = self._sizes(pairs) // count
        middles = np.outer(sizes / self.whole, np.arange(count) + 0.5)
        scores = self.problem.scores.at(pairs.rows, pairs.columns)[:, None]
        slopes = scores - 2 * self._perturbation * np.abs(scores) * middles
        starts = read_only(pairs.starts * count)
        repeated = Pairs(starts, np.repeat(pairs.columns, count), pairs.width)
        return Pieces(pairs=repeated, scores=slopes.ravel(), sizes=np.repeat(sizes, count))

    def _candidates(self, tried: Pairs, flow: Flow) -> Pairs:
        """Return the pairs that might improve the flow.

        A paper with low limits may already hold all the pairs that `promising_pairs` lists for it,
        so its best untried ones are looked at too.
        """
        untried = best_at_prices(self._without(tried), flow.prices, more=NEW_PER_PAPER)
        improving = untried.only(excess_of(self.problem, untried, flow) > 0)
        promising = promising_pairs(self.problem, flow.prices, flow.profits, self._spread)
        return promising.union(improving)

    def _without(self, pairs: Pairs) -> Problem:
        """Return the problem in which these pairs are not eligible."""
        return with_more_conflicts(self.problem, pairs)


def _network_in_parts(problem: Problem, whole: int) -> Network:
    """Return what is left to assign after the forced pairs, with `whole` parts to a review."""
    reviews = network_after(problem, problem.forced)
    # Nobody can use more room than there are papers, and a huge maximum in parts would overflow.
    room = np.clip(reviews.room, reviews.owed, problem.shape[0] + reviews.owed)
    return reviews._replace(
        needs=whole * reviews.needs,
        owed=whole * reviews.owed,
        room=whole * room,
        spare=whole * max(reviews.spare, 0),
    )


def _check_size(problem: Problem, pair_count: float) -> None:
    """Raise an `InputError` if a flow over this many of the problem's pairs is too large."""
    if min(pair_count, math.prod(problem.shape)) > MOST_PAIRS:
        text = (
            f"Probability limits of {problem.limits} spread the reviews over more than "
            f"{MOST_PAIRS:,} pairs, which is the most that can be drawn from. Raise them."
        )
        raise InputError(Notice(Refused.TOO_LARGE, text, {"most": MOST_PAIRS}))
