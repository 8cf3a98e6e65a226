"""Draws the pairs that a randomized solver may use."""

import hashlib
import secrets
from typing import Any

import numpy as np

from ...assignment.secrecy import is_guessable
from ...errors import NoSolutionError
from ...messages.notices import Notice
from ...problem import Problem
from ...problem.arrays import Ints
from ...problem.draw import Available, Draw
from ...problem.edges import Edges
from ...problem.pairs import Pairs
from ...problem.variants import with_bounds
from ..baselines.tpms import optimal_flow
from ..feasibility.proofs import check_seats, reason_of
from ..feasibility.rule_proofs import needs_of_rules
from ..flows.optimum import assigned_in
from ..kinds import AboutRun
from ..options import Options
from .fractional import Shares
from .rounding import rounded
from .too_low import limits_too_low, minimums_unmet, rule_unmet

SEED_BITS = 128
NO_LIMITS = Notice(
    AboutRun.NO_LIMITS, "No probability limit is below 1, so nothing caps the chance of a pair."
)
GUESSABLE = Notice(
    AboutRun.GUESSABLE_SEED,
    "The given seed is short enough to be guessed, and the limits do not hold against someone who "
    "knows it. For a real venue, give none.",
)


def draw_pairs(problem: Problem, options: Options, may_be_short: bool) -> Draw:
    """Nothing before the rounding may depend on the seed."""
    shortage, optimum, prices = "", None, None
    try:
        best = optimal_flow(problem, options.progress)
        shares = Shares(problem, options.perturbation)
        first = enough_pairs(shares, shares.first_pairs(best.prices, best.profits))
        pairs, amounts, prices = shares.best(first, options.progress)
        optimum = float(problem.scores.totals(assigned_in(problem, best)).sum())
    except NoSolutionError as error:
        if not may_be_short:
            raise
        check_seats(with_bounds(problem, demands=np.minimum(problem.demands, problem.shape[1])))
        shortage, shares = reason_of(error), Shares(problem)
        pairs, amounts = _most_seats(shares)
    seed = secrets.randbits(SEED_BITS) if options.seed is None else int(options.seed)
    sample, marginals, available = _by_lot(problem, pairs, amounts, shares.whole, seed)
    expected = float(
        problem.scores.at(marginals.pairs.rows, marginals.pairs.columns) @ marginals.values
    )
    warnings = (GUESSABLE,) * is_guessable(seed) if problem.limits else (NO_LIMITS,)
    warnings += rules_beyond_limits(problem)
    prices = None if problem.scores.all_zero else prices  # the solver then makes up its own scores
    return Draw(
        seed,
        available,
        sample,
        marginals,
        expected,
        optimum,
        prices,
        shortage,
        warnings,
        is_perturbed=bool(options.perturbation),
    )


def enough_pairs(shares: Shares, start: Pairs | None = None) -> Pairs:
    """Pairs that hold a fractional assignment, or the proof that the limits are too low."""
    pairs, flow = shares.largest(_plain_start(shares) if start is None else start)
    if flow.shortfall:
        raise limits_too_low(shares, pairs, flow)
    return pairs


def rules_beyond_limits(problem: Problem) -> tuple[Notice, ...]:
    """Some draws meet such a rule by luck, but only by favouring the pairs that it needs."""
    for group, whom, part in needs_of_rules(problem) if problem.limits else ():
        shares = Shares(part)
        if (flow := shares.largest(_plain_start(shares))[1]).shortfall:
            text = rule_unmet(shares, flow, f'"{group}" needs more from {whom}')
            return (Notice(AboutRun.RULE_BEYOND_LIMITS, text),)
    return ()


def _most_seats(shares: Shares) -> tuple[Pairs, Ints]:
    """The fullest fractional assignment that meets the minimums. They never cost a seat."""
    pairs, flow = shares.largest(_plain_start(shares), spare=0)
    if flow.amounts.sum() < shares.owed:
        raise minimums_unmet(shares, flow)
    pairs, flow = shares.largest(pairs)
    pairs, flow = shares.largest(pairs, spare=int(flow.amounts.sum()) - shares.owed)
    return pairs.only(flow.amounts > 0), flow.amounts[flow.amounts > 0]


def _plain_start(shares: Shares) -> Pairs:
    papers, reviewers = shares.problem.shape
    return shares.first_pairs(np.zeros(reviewers), np.zeros(papers))


def _key(seed: int, *drawn_from: Any) -> Any:
    """Later inputs may depend on a seed's first draw, so with other inputs it draws other lots."""
    digest = hashlib.sha512(hex(seed).encode())
    for array in drawn_from:
        digest.update(hashlib.sha512(np.asarray(array, "<f8").tobytes()).digest())
    return np.frombuffer(digest.digest(), "<u8")


def _by_lot(
    problem: Problem, pairs: Pairs, amounts: Ints, whole: int, seed: int
) -> tuple[Pairs, Edges, Available]:
    """The sample, its marginals x, and the pairs that are available."""
    scores = problem.scores.at(pairs.rows, pairs.columns)
    words = _key(seed, pairs.keys, amounts / whole, scores, problem.forced.keys)
    rng = np.random.default_rng(words[3:])
    sample = pairs.only(rounded(pairs, amounts, whole, scores, rng))
    limits, nothing = problem.limits, Pairs.of([], [], problem.shape)
    usual = Available(nothing, limits.default, (words[0] | 1, words[1] | 1, words[2]))
    special = pairs.union(limits.stored).union(problem.forced)
    cells, x = (special.rows, special.columns), np.zeros(len(special))
    x[special.find(pairs.rows, pairs.columns)] = amounts / whole
    is_unlocked = usual.lots(*cells) * (1 - x) < limits.at(*cells) - x
    available = usual.settled(special, is_available=is_unlocked | sample.contains(*cells))
    x[problem.forced.contains(*cells)] = 1
    marginals = Edges(special.only(x > 0), x[x > 0])
    return (
        sample.union(problem.forced),
        marginals,
        available.settled(problem.conflicts, is_available=False),
    )
