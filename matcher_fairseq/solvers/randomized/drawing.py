"""Draws the pairs that a randomized solver may use.

As in docs/methods.md, x is a pair's share in the fractional assignment and Q is its limit. A
*lot* is a uniform random number from 0 to 1.
"""

import hashlib
import secrets
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...assignment.secrecy import is_guessable
from ...errors import ExplainedError, NoSolutionError, SolverFailedError
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.arrays import Floats, Ints
from ...problem.draw import Available, Draw, Key
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds, with_only_groups
from ..feasibility.proofs import check_seats, reason_of
from ..kinds import AboutRun, GaveUp, NoSolution
from ..optimum import is_large, optimum, total_of
from ..optimum.candidates import likely_duals
from ..optimum.nesting import Nesting, holds_all_rules, nesting_of, no_nesting
from ..options import PERTURBATION, Numbers
from ..run import Run
from .fractional import FractionalAssignment, Shares
from .rounding import rounded
from .too_low import check_each_rule_within_limits, enough_pairs, enough_pairs_for_minimums

# In a large venue, x counts as the best once it is within this share of it, unless the exact one is
# asked for. Lowering it takes more flows.
NEAR_ENOUGH = 1e-3

SEED_BITS = 128  # of a seed that we make up: too many to guess

# The perturbations that our flow takes. The matcher's own solver has no upper bound.
OUR_PERTURBATIONS = Numbers(description="0 to 1,000", most=1000)

NO_LIMITS = Notice(
    AboutRun.NO_LIMITS, "No probability limit is below 1, so nothing caps the chance of a pair."
)
GUESSABLE = Notice(
    AboutRun.GUESSABLE_SEED,
    "The given seed is short enough to be guessed, and the limits do not hold against someone who "
    "knows it. For a real venue, give none.",
)


class DrawBasis(NamedTuple):
    """All that is settled before the seed is known.

    Attributes:
        fractional: The fractional assignment x.
        optimum: The best total with no limits, or None if x leaves seats open.
        fees: The reviewers' fees at which x is the best, or None if it leaves seats open.
        omits_rules: Whether x and that total leave some rules aside.
        shortage: Why it leaves seats open, if it does.
        notices: The warnings about it.
    """

    fractional: FractionalAssignment
    optimum: float | None = None
    fees: Floats | None = None
    omits_rules: bool = True
    shortage: str = ""
    notices: tuple[Notice, ...] = ()


class DrawnPairs(NamedTuple):
    """What the lots decided.

    Attributes:
        sample: An assignment, forced pairs included, in which each other pair had chance x.
        marginals: Each pair's chance of being in the sample, where that is above 0.
        available: The pairs that were sampled or unlocked. Each had chance Q.
    """

    sample: Pairs
    marginals: Edges
    available: Available


def draw_pairs(
    problem: Problem, run: Run, earlier: Pairs | None, *, may_be_short: bool, exactly: bool
) -> Draw:
    """Make one draw. With `may_be_short`, it fills the most seats where it cannot fill all.

    No limit applies to the `earlier` pairs, which a revision may keep. They are always available.
    Unless it is wanted `exactly`, a large venue's x may be only nearly the best.

    Raises:
        InputError: If the perturbation is too large.
        SolverException: If no fractional assignment is within the limits.
        SolverFailedError: If the limits are within a rounding error of too low.
    """
    OUR_PERTURBATIONS.check(run.options.perturbation, PERTURBATION.title)
    # The proof of the cap needs x to be independent of the seed, so the seed comes second.
    basis = basis_of_draw(problem, run, earlier, may_be_short=may_be_short, exactly=exactly)
    seed = secrets.randbits(SEED_BITS) if run.options.seed is None else int(run.options.seed)
    draw = draw_from(problem, basis, seed, earlier)
    return replace(draw, is_perturbed=bool(run.options.perturbation))


def draw_from(problem: Problem, basis: DrawBasis, seed: int, earlier: Pairs | None = None) -> Draw:
    """Return the draw that a seed makes of the basis."""
    drawn = draw_lots(problem, basis.fractional, seed, earlier)

    pairs, chances = drawn.marginals
    expected_total = float(problem.scores.at(pairs.rows, pairs.columns) @ chances)
    return Draw(
        seed=seed,
        available=drawn.available,
        sample=drawn.sample,
        marginals=drawn.marginals,
        expected=expected_total,
        optimum=basis.optimum,
        shortage=basis.shortage,
        notices=(*_warnings_about(problem, seed), *basis.notices),
        # Where all scores are 0 the solver makes up its own, which these fees do not fit.
        fees=None if problem.scores.all_zero else basis.fees,
        omits_rules=basis.omits_rules,
        is_for_revision=earlier is not None,
    )


def _warnings_about(problem: Problem, seed: int) -> list[Notice]:
    """Return a warning if the draw protects less than it seems to."""
    if not problem.limits:
        return [NO_LIMITS]
    if is_guessable(seed):
        return [GUESSABLE]
    return []


def basis_of_draw(
    problem: Problem, run: Run, exempt: Pairs | None, *, may_be_short: bool, exactly: bool
) -> DrawBasis:
    """Return what a draw is made from, be it the real one or one to throw away."""
    if may_be_short:
        return _basis_with_open_seats(problem, run, exempt, exactly=exactly)
    return _basis_under_rules(problem, run, exempt, exactly=exactly)


def _basis_under_rules(
    problem: Problem, run: Run, exempt: Pairs | None, *, exactly: bool
) -> DrawBasis:
    """Return the best x that keeps the nested rules, if the limits allow each other rule too."""
    nesting = nesting_of(problem)
    basis = best_within_limits(problem, nesting, run, exempt, exactly=exactly)
    check_each_rule_within_limits(problem, nesting, run, exempt)
    return basis


def _basis_with_open_seats(
    problem: Problem, run: Run, exempt: Pairs | None, *, exactly: bool
) -> DrawBasis:
    """Return the best x under the rules; or else the best without them; or else the fullest."""
    notices: tuple[Notice, ...] = ()
    if problem.rules:
        try:
            return _basis_under_rules(problem, run, exempt, exactly=exactly)
        except (NoSolutionError, SolverFailedError) as error:
            if error.kind is NoSolution.LIMITS_TOO_LOW_FOR_RULES:
                notices = (_only_by_luck(error),)
    try:
        basis = best_within_limits(problem, no_nesting(problem), run, exempt, exactly=exactly)
        return basis._replace(notices=notices)
    except (NoSolutionError, SolverFailedError) as error:
        if isinstance(error, SolverFailedError) and error.kind is not GaveUp.LIMITS_TOO_CLOSE:
            raise
        # Open seats excuse a demand above the committee's size, but not too many forced pairs.
        check_seats(with_bounds(problem, demands=np.minimum(problem.demands, problem.shape[1])))
        return DrawBasis(_fullest_within_limits(problem, run, exempt), shortage=reason_of(error))


def _only_by_luck(error: ExplainedError) -> Notice:
    """Return the warning that the limits are too low for a rule, where seats may stay open."""
    text = f"{reason_of(error)} Until then, it depends on the draw whether seats stay open."
    return Notice(AboutRun.RULE_BEYOND_LIMITS, text, error.notice.facts)


def best_within_limits(
    problem: Problem,
    nesting: Nesting,
    run: Run,
    exempt: Pairs | None = None,
    *,
    exactly: bool,
) -> DrawBasis:
    """Return the x of greatest total, searching from the fees of the optimum with no limits."""
    gap = NEAR_ENOUGH if is_large(problem) and not exactly else 0.0
    unlimited = optimum(with_only_groups(problem, nesting.groups), run, gap=gap)
    assert unlimited.pairs is not None  # no rule crosses, and there is no time limit
    duals = likely_duals(problem, nesting, unlimited.pairs, unlimited.fees)
    shares = Shares(problem, run, run.options.perturbation, exempt=exempt, nesting=nesting)
    start = enough_pairs(shares, shares.first_pairs(duals))
    best_total = total_of(problem, unlimited.pairs)
    usual_score = abs(best_total) / max(len(unlimited.pairs), 1)
    fractional, fees = shares.best(start, gap=gap, usual_score=usual_score)
    return DrawBasis(
        fractional,
        optimum=best_total,
        fees=fees,
        omits_rules=not holds_all_rules(nesting, problem),
    )


def _fullest_within_limits(
    problem: Problem, run: Run, exempt: Pairs | None
) -> FractionalAssignment:
    """Return an x that meets the minimums and fills the most seats. They never cost it a seat."""
    shares = Shares(problem, run, exempt=exempt)
    pairs, largest = shares.largest(enough_pairs_for_minimums(shares))
    # That flow may miss a minimum. One of its size with only this much to spare cannot.
    spare = int(largest.amounts.sum()) - shares.owed
    pairs, fullest = shares.largest(pairs, spare=spare)
    return shares.as_fractional(pairs, fullest.amounts)


def draw_lots(
    problem: Problem, fractional: FractionalAssignment, seed: int, earlier: Pairs | None = None
) -> DrawnPairs:
    """Sample an assignment from x, and unlock other pairs until each is available with chance Q.

    Any `earlier` pairs are available whatever their lots.
    """
    pairs = fractional.pairs
    scores = problem.scores.at(pairs.rows, pairs.columns)
    drawn_from: list[Ints | Floats] = [pairs.keys, fractional.shares, scores, problem.forced.keys]
    if earlier is not None:
        drawn_from.append(earlier.keys)
    key, rng = _sources_of_lots(seed, drawn_from)
    sample = pairs.only(rounded(fractional, scores, rng))

    # Most pairs have x = 0 and the default limit. Their lots alone unlock them, with that chance.
    no_pairs = Pairs.empty(problem.shape)
    by_lot_alone = Available(no_pairs, problem.limits.default, key)

    # The others are settled one by one: unlocked if their lot is below (Q - x) / (1 - x).
    special = pairs.union(problem.limits.stored).union(problem.forced)
    papers, reviewers = special.rows, special.columns
    shares = np.zeros(len(special))
    shares[special.find(pairs.rows, pairs.columns)] = fractional.shares
    limits = problem.limits.at(papers, reviewers)
    is_unlocked = by_lot_alone.lots(papers, reviewers) * (1 - shares) < limits - shares
    is_available = is_unlocked | sample.contains(papers, reviewers)
    available = by_lot_alone.settled(special, is_available=is_available)
    if earlier is not None:
        available = available.settled(earlier, is_available=True)

    chances = np.where(problem.forced.contains(papers, reviewers), 1.0, shares)
    return DrawnPairs(
        sample=sample.union(problem.forced),
        marginals=Edges(special.only(chances > 0), chances[chances > 0]),
        available=available.settled(problem.conflicts, is_available=False),
    )


def _sources_of_lots(seed: int, drawn_from: list[Ints | Floats]) -> tuple[Key, np.random.Generator]:
    """Return the key of the lots that unlock pairs, and an independent generator for the sample.

    Both come from a hash of the seed and of what is drawn from. A later round's inputs may depend
    on a seed's first draw, so with other inputs the same seed must draw other lots.
    """
    digest = hashlib.sha512(hex(seed).encode())
    for array in drawn_from:
        digest.update(hashlib.sha512(np.asarray(array, "<f8").tobytes()).digest())
    words: NDArray[np.uint64] = np.frombuffer(digest.digest(), "<u8")
    for_rows, for_columns, for_both = words[:3]
    # The first two are multipliers. An odd one maps different indices to different products.
    key = (for_rows | 1, for_columns | 1, for_both)
    return key, np.random.default_rng(words[3:])
