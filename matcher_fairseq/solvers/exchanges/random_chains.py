"""Proposes short chains at random. With a temperature, this is simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Loads, holds
from ...kernels.jit import inlined, long_kernel, wide
from ...kernels.rows import Rows, is_eligible, score_of, stored_column, stored_score, stored_span
from ...kernels.shortlists import Shortlists
from ...problem.arrays import Ints
from .chains import Chain, can_be_link, can_move_review, make_if_it_pays, set_link
from .envy_counts import CHECKED
from .seating import Aims, Seating, exchange_gain, has_room_to_watch

# The exchanges of the longest chain. More reach further, with slower steps.
MOST_RANDOM_LINKS = 3

# Where the aims explore, one reviewer in this many is still drawn among the candidates, and the
# others among all who are scored. Raising it explores more.
CANDIDATE_ONE_IN = 2

# This many checks of one paper's envy of another count as a step, which limits the time in a venue
# where all papers must be checked. Raising it tries more chains there, in more time.
CHECKS_PER_STEP = 8

# Knuth's 64-bit linear congruential generator, whose upper half is the more random.
DICE_MULTIPLIER = 6364136223846793005
DICE_INCREMENT = 1442695040888963407
HALF_THE_BITS = 32
FRACTION_SIDES = 1 << 30  # of the die that stands for a random fraction

NOBODY = -1
NO_SEAT = -1


class Sampler(NamedTuple):
    """What random chains are drawn from."""

    candidates: Shortlists  # each paper's, with their scores
    seats: Ints  # from which chains start, in turn and round again


@long_kernel
def try_random_chains(  # noqa: PLR0917
    rows: Rows,
    seating: Seating,
    loads: Loads,
    aims: Aims,
    sampler: Sampler,
    chain: Chain,
    steps: int,
    turn: int,
) -> tuple[int, int]:
    """Try a chain from each seat in turn, until the steps are spent or watchers need more memory.

    Return the steps that were taken, and the turn to go on from.
    """
    tally_before = chain.violations_before.tally
    tally_after = chain.violations_after.tally
    taken = 0
    while taken < steps and has_room_to_watch(seating):
        seat = sampler.seats[turn % len(sampler.seats)]
        _try_from_seat(rows, seating, loads, aims, sampler, chain, seat)
        turn += 1
        taken += 1
        checks = tally_before[CHECKED] + tally_after[CHECKED]
        if checks > 0:  # these count as work too
            taken += checks // CHECKS_PER_STEP
            tally_before[CHECKED] = 0
            tally_after[CHECKED] = 0
    return taken, turn


@inlined
def _try_from_seat(  # noqa: PLR0917
    rows: Rows,
    seating: Seating,
    loads: Loads,
    aims: Aims,
    sampler: Sampler,
    chain: Chain,
    seat: int,
) -> None:
    """Grow a random chain from a seat, link by link, and make the first ending of it that pays."""
    paper = seating.seat_papers[seat]
    freed = seating.bundles.reviewers[seat]
    margin = _allowed_loss(aims.temperature, chain.dice, seating.tolerances[paper])
    # A losing chain is still worth a check if it might end the first paper's violations.
    hope = seating.violation_counts[paper] * aims.violation_penalty
    for link in range(MOST_RANDOM_LINKS):
        paper = seating.seat_papers[seat]
        reviewer, score = _draw_reviewer(rows, aims, sampler, chain.dice, paper)
        if reviewer < 0 or reviewer == freed or holds(seating.bundles, paper, reviewer):
            return
        set_link(seating, chain, link, seat, reviewer, score)
        margin += exchange_gain(seating, aims, seat, reviewer, score)
        length = link + 1

        # The first ending: the new reviewer has room, and the freed one has one review less.
        if can_move_review(loads, freed, reviewer):
            evenness = loads.taken[freed] - loads.taken[reviewer] - 1
            final = margin + aims.load_penalty * evenness
            if final + hope > 0 and make_if_it_pays(rows, seating, aims, chain, length, final):
                loads.taken[reviewer] += 1
                loads.taken[freed] -= 1
                return
        if length == MOST_RANDOM_LINKS or margin == -np.inf:
            return

        # The second: one of the new reviewer's papers takes the freed one instead.
        likely_gain, seat = _set_closing_link(rows, seating, aims, sampler, chain, length)
        if margin + likely_gain + hope > 0:
            final = margin + _true_closing_gain(rows, seating, aims, chain, length)
            if final + hope > 0 and make_if_it_pays(rows, seating, aims, chain, length + 1, final):
                return
        if seat < 0:
            return


@inlined
def _allowed_loss(temperature: float, dice: Ints, tolerance: float) -> float:
    """Return how much the next chain may lose: a random amount whose mean is the temperature.

    That is Metropolis's rule. With no temperature, a chain must gain more than rounding.
    """
    if temperature > 0:
        fraction = (_roll(dice, FRACTION_SIDES) + 1) / FRACTION_SIDES
        return -temperature * math.log(fraction)
    return -tolerance


@inlined
def _draw_reviewer(
    rows: Rows, aims: Aims, sampler: Sampler, dice: Ints, paper: int
) -> tuple[int, float]:
    """Return a random eligible reviewer for the paper, or NOBODY if the draw fails; and the score.

    It is one of the paper's candidates, or, if the aims explore, at times any whom it has scored.
    """
    first_score, first_column, scored_count = stored_span(rows, paper)
    if aims.explores and scored_count > 0 and _roll(dice, wide(CANDIDATE_ONE_IN)) > 0:
        index = _roll(dice, scored_count)
        reviewer = stored_column(rows, first_column, index)
        score = stored_score(rows, first_score, index)
        if is_eligible(rows, paper, reviewer, score):
            return reviewer, score
        return wide(NOBODY), 0.0

    candidates = sampler.candidates
    if candidates.sizes[paper] == 0:
        return wide(NOBODY), 0.0
    place = _roll(dice, candidates.sizes[paper])
    return wide(candidates.reviewers[paper, place]), candidates.scores[paper, place]


@inlined
def _set_closing_link(  # noqa: PLR0917
    rows: Rows, seating: Seating, aims: Aims, sampler: Sampler, chain: Chain, link: int
) -> tuple[float, int]:
    """Set this link to close the chain: the freed reviewer replaces the one who was last taken.

    Of the replaced reviewer's seats, it uses the one where the paper gains most. Return that gain,
    which may rest on a guess by `_likely_score`, or minus infinity if no seat will do. Also return
    one of those seats at random, or NO_SEAT, from which the chain can go on if it does not close.
    """
    freed = seating.bundles.reviewers[chain.seats[0]]
    best_gain = -np.inf
    onward_seat = NO_SEAT
    seats_seen = 0
    seat = seating.reviewer_seats.first[chain.reviewers[link - 1]]
    while seat >= 0:
        if can_be_link(seating, chain, link, seat):
            seats_seen += 1
            if _roll(chain.dice, seats_seen) == 0:  # in the end, each seat has had the same chance
                onward_seat = seat
            paper = seating.seat_papers[seat]
            if aims.explores or not rows.sparse:
                score = score_of(rows, paper, freed)
            else:
                score = _likely_score(rows, sampler.candidates, paper, freed)
            if rows.allow_zero or score != 0:
                gain = exchange_gain(seating, aims, seat, freed, score)
                if gain > best_gain and not holds(seating.bundles, paper, freed):
                    best_gain = gain
                    set_link(seating, chain, link, seat, freed, score)
        seat = seating.reviewer_seats.following[seat]
    return best_gain, onward_seat


@inlined
def _likely_score(rows: Rows, candidates: Shortlists, paper: int, reviewer: int) -> float:
    """Return the paper's score for a candidate, and guess the default score for anyone else.

    Searching a long sparse row is slow, and a reviewer who is no candidate is seldom of use.
    """
    # One place matches at most. Unlike a loop that returns early, a sum can be vectorized.
    place_from_one = 0
    for place in range(candidates.sizes[paper]):
        if candidates.reviewers[paper, np.uint64(place)] == reviewer:
            place_from_one += place + 1
    if place_from_one == 0:
        return rows.default
    return candidates.scores[paper, place_from_one - 1]


@inlined
def _true_closing_gain(rows: Rows, seating: Seating, aims: Aims, chain: Chain, link: int) -> float:
    """Give the closing link its true score, and return its gain; minus infinity if ineligible."""
    paper = chain.papers[link]
    reviewer = chain.reviewers[link]
    score = score_of(rows, paper, reviewer)
    chain.scores[link] = score
    if not is_eligible(rows, paper, reviewer, score):
        return -np.inf
    return exchange_gain(seating, aims, chain.seats[link], reviewer, score)


@inlined
def _roll(dice: Ints, sides: int) -> int:
    """Return a random whole number from 0 to `sides` - 1, and move the state in `dice` on."""
    state = np.uint64(dice[0]) * np.uint64(DICE_MULTIPLIER) + np.uint64(DICE_INCREMENT)
    dice[0] = wide(state)
    upper_half = state >> np.uint64(HALF_THE_BITS)
    return wide((upper_half * np.uint64(sides)) >> np.uint64(HALF_THE_BITS))
