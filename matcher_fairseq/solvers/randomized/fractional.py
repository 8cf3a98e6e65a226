"""The fractional assignment of greatest total within the limits: a flow in parts of a review."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.arrays import Floats, Ints, read_only
from ...problem.pairs import Pairs
from ...problem.probability_limits import NO_LIMIT, Limits
from ..kinds import Refused
from ..optimum.candidates import Duals, improving_untried, no_duals, promising_pairs
from ..optimum.flows import Pieces, growing_flows, last_of, widened
from ..optimum.nesting import Branches, Nesting
from ..optimum.network import LargestFlow, Network, network_after
from ..run import Run

# The parts of a review where the limits are not all simple fractions, and the most in any case. As
# 9009 is 7 x 9 x 11 x 13, many fractions and short decimals are still whole. With more parts, a
# limit is rounded down by less, and the flow's numbers come nearer to overflowing.
FINEST_PARTS = 9009 * 10**5

# The most distinct limits for which a common denominator is sought. More take longer to try.
MOST_LEVELS = 1000

# The largest denominator of a limit that counts as a simple fraction.
LARGEST_DENOMINATOR = 10**6

# The share of a float that its own rounding may have added or taken.
FLOAT_ERROR = 1e-15


class ReviewParts:
    """The fewest equal parts of a review in which the probability limits can be expressed.

    Attributes:
        whole: The parts in one review.
        is_exact: Whether each limit is a whole number of parts. If not, some are rounded down.
    """

    def __init__(self, limits: Limits) -> None:
        levels = np.append(limits.values, [limits.default, 1])
        self._denominator = _common_denominator(levels)
        numerators = levels * self._denominator
        self._common_factor = int(np.gcd.reduce(_rounded_down(numerators)))
        self.whole = self._denominator // self._common_factor
        self.is_exact = _are_whole(numerators)

    def within(self, limits: Floats) -> Ints:
        """Return how many parts fit within each of these limits."""
        return _rounded_down(limits * self._denominator) // self._common_factor


# The straight pieces that stand for a pair's perturbed, curved objective from 0 to its limit. More
# follow the curve more closely, and make the flow larger.
PERTURBED_PIECES = 10

# The most pairs in a flow. Raising it admits lower limits, and takes more memory.
MOST_PAIRS = 20_000_000

# The share of an accepted gap that may go to rounding the scores. Raising it makes each flow
# quicker, and may take one more.
ROUNDING_SHARE = 0.1


class FractionalAssignment(NamedTuple):
    """An assignment in which a pair may have a part of a review. Forced pairs are left out.

    Attributes:
        pairs: Those that have any part.
        amounts: How many parts each has.
        whole: The parts in one review.
        branches: The groups whose bounds rounding these pairs might break.
    """

    pairs: Pairs
    amounts: Ints
    whole: int
    branches: Branches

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
        run: It gives the threads and the progress.
        nesting: The rules that every flow keeps. By default there are none.
        exempt: The pairs to which no limit applies: in a revision, the earlier ones. Unlike a
            forced pair, each may have any share from none to a whole review.
        whole: The parts in one review.
        is_exact: Whether each limit is a whole number of parts. If not, some are rounded down.
    """

    def __init__(
        self,
        problem: Problem,
        run: Run,
        perturbation: float = 0.0,
        *,
        exempt: Pairs | None = None,
        nesting: Nesting | None = None,
    ) -> None:
        self.problem = problem
        self.run = run
        self.exempt = Pairs.empty(problem.shape) if exempt is None else exempt
        self._perturbation = perturbation
        self._pieces_per_pair = PERTURBED_PIECES if perturbation else 1
        self._parts = ReviewParts(problem.limits)
        self.whole = self._parts.whole * self._pieces_per_pair  # so that each piece is whole too
        self.is_exact = self._parts.is_exact
        self._network = _network_in_parts(problem, nesting, self.whole)
        self.nesting = self._network.nesting
        # How many pairs it takes to make up one review.
        self._spread = min(1 / problem.limits.default, problem.shape[1])

    @property
    def owed(self) -> int:
        """The parts that all the reviewers' minimums add up to."""
        return int(self._network.owed.sum())

    def first_pairs(self, duals: Duals) -> Pairs:
        """Return the pairs to start from, given a guess at the duals.

        Raises:
            InputError: If the limits are so low that the flow would need too many pairs.
        """
        papers = self.problem.shape[0]
        _check_size(self.problem, self._spread * self.problem.demands.max() * papers)
        return promising_pairs(self.problem, self.nesting, duals, self.run, self._spread)

    def favourite_pairs(self) -> Pairs:
        """Return the pairs to start from where there is no such guess: the best by score."""
        return self.first_pairs(no_duals(self.nesting))

    def largest(self, pairs: Pairs, spare: int | None = None) -> tuple[Pairs, LargestFlow]:
        """Return these pairs with more, and a flow over them that no other pair could enlarge.

        `spare` caps the parts that the reviewers give beyond their minimums, all together.
        """
        network = self._network if spare is None else self._network._replace(spare=spare)
        return widened(
            self.problem, network, pairs, self.run, sizes_of=self._sizes, spread=self._spread
        )

    def best(
        self, pairs: Pairs, *, gap: float, usual_score: float
    ) -> tuple[FractionalAssignment, Floats]:
        """Return the fractional assignment of greatest worth, and the reviewers' fees in it.

        Args:
            pairs: Those to start from. They must be able to meet the needs.
            gap: The share of the greatest worth that may be missed.
            usual_score: That of a review. With a gap, it says how finely scores are told apart.
        """
        least_unit = ROUNDING_SHARE * gap * usual_score
        flows = growing_flows(
            self.problem,
            self._network._replace(least_unit=least_unit),
            pairs,
            as_pieces=self._as_pieces,
            candidates=self._candidates,
        )
        flow = last_of(flows, "Spreading the chances", self.run, gap)
        keys = flow.pieces.pairs.keys[:: self._pieces_per_pair]
        amounts = flow.amounts.reshape(-1, self._pieces_per_pair).sum(axis=1)
        return self.as_fractional(Pairs.from_keys(keys, pairs.shape), amounts), flow.duals.fees

    def as_fractional(self, pairs: Pairs, amounts: Ints) -> FractionalAssignment:
        """Return the fractional assignment in which these pairs have these parts."""
        is_used = amounts > 0
        used = pairs.only(is_used)
        # Rounding may make a whole review of any share.
        branches = self._network.branches(used, sizes=self.whole)
        return FractionalAssignment(used, amounts[is_used], whole=self.whole, branches=branches)

    def limits_across_bottleneck(self, pairs: Pairs, flow: LargestFlow) -> Floats:
        """Return the limits that hold the flow over these pairs back: raising any would help it."""
        limits = self._limits(pairs.only(flow.is_across))
        return limits[limits < NO_LIMIT]

    def _limits(self, pairs: Pairs) -> Floats:
        """Return the largest share that each pair may have."""
        limits = self.problem.limits.at(pairs.rows, pairs.columns)
        if len(self.exempt):
            limits[self.exempt.contains(pairs.rows, pairs.columns)] = NO_LIMIT
        return limits

    def _sizes(self, pairs: Pairs) -> Ints:
        """Return the most parts that each pair may carry, or refuse a flow over so many."""
        _check_size(self.problem, len(pairs))
        return self._parts.within(self._limits(pairs)) * self._pieces_per_pair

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

    def _candidates(self, tried: Pairs, duals: Duals) -> Pairs:
        """Return the pairs that might improve the flow."""
        promising = self.first_pairs(duals)
        return promising.union(
            improving_untried(self.problem, self.nesting, tried, duals, self.run)
        )


def _network_in_parts(problem: Problem, nesting: Nesting | None, whole: int) -> Network:
    """Return what is left to assign after the forced pairs, with `whole` parts to a review."""
    reviews = network_after(problem, problem.forced, nesting)
    # Nobody can use more room than there are papers, and a huge maximum in parts would overflow.
    room = np.clip(reviews.room, reviews.owed, problem.shape[0] + reviews.owed)
    return reviews._replace(
        needs=whole * reviews.needs,
        owed=whole * reviews.owed,
        room=whole * room,
        spare=whole * max(reviews.spare, 0),
        whole=whole,
    )


def _check_size(problem: Problem, pair_count: float) -> None:
    """Raise an `InputError` if a flow over this many of the problem's pairs is too large."""
    if min(pair_count, math.prod(problem.shape)) > MOST_PAIRS:
        text = (
            f"Probability limits of {problem.limits} spread the reviews over more than "
            f"{MOST_PAIRS:,} pairs, which is the most that can be drawn from. Raise them."
        )
        raise InputError(Notice(Refused.TOO_LARGE, text, {"most": MOST_PAIRS}))


def _common_denominator(limits: Floats) -> int:
    """Return a number of parts in which each limit is whole, or else `FINEST_PARTS`."""
    levels = np.unique(limits)
    if len(levels) > MOST_LEVELS:
        return FINEST_PARTS
    fractions = [Fraction(q).limit_denominator(LARGEST_DENOMINATOR) for q in levels.tolist()]
    parts = math.lcm(*(fraction.denominator for fraction in fractions))
    if parts <= FINEST_PARTS and _are_whole(limits * parts):
        return parts
    return FINEST_PARTS


def _are_whole(numbers: Floats) -> bool:
    """Say whether all the numbers are whole, but for the rounding of floats."""
    return bool((np.abs(numbers - np.rint(numbers)) <= FLOAT_ERROR * numbers).all())


def _rounded_down(numbers: Floats) -> Ints:
    """Round down, except where only the rounding of a float left a number short of the next."""
    return np.floor(numbers * (1 + FLOAT_ERROR)).astype(np.int64)
