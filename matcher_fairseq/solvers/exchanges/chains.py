"""A proposed chain of exchanges, and the decision whether to make it.

In link 0 a paper gives up a reviewer, who is then called freed, and takes another. Each further
link refills a seat of the reviewer whom the link before took. A chain can end in two ways: its last
link takes the freed reviewer, which changes no load, or it takes a reviewer with room.

A chain's margin is what it gains by the aims, envy aside, plus any loss that it is allowed.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.bundles import Bundles, Loads, link_seat, unlink_seat
from ...kernels.envy import mean_score
from ...kernels.jit import compiled, inlined, kernel, wide
from ...kernels.permission import permits
from ...kernels.rows import Rows
from ...kernels.watchers import lower_level
from ...problem.arrays import Floats, Ints
from .envy_counts import (
    LISTED,
    ViolationList,
    add_to_counts,
    clear,
    list_violations_involving,
    new_violation_list,
)
from .seating import Aims, Seating


class Chain(NamedTuple):
    """The working memory in which one thread builds its chains, one after the other.

    Attributes:
        seats: For each link, the seat that gets another reviewer.
        papers: For each link, that seat's paper. No paper is in a chain twice.
        reviewers: For each link, the new reviewer.
        scores: For each link, the paper's score for them.
        violations_before: Those that involve the chain's papers, before it is made.
        violations_after: The same, once it is made.
        dice: One number: the state of a random generator that is the same on every machine.
        surplus: One number: how much of the total this thread may still give up.
    """

    seats: Ints
    papers: Ints
    reviewers: Ints
    scores: Floats
    violations_before: ViolationList
    violations_after: ViolationList
    dice: Ints
    surplus: Floats


def new_chain(*, most_links: int, papers_to_check: int, seed: int, surplus: float) -> Chain:
    """Return the memory for a thread's chains. `papers_to_check` is 0 if envy is ignored."""
    # Each paper of a chain may envy every paper, and be envied by it.
    most_violations = 2 * most_links * papers_to_check
    return Chain(
        seats=np.zeros(most_links, np.int64),
        papers=np.zeros(most_links, np.int64),
        reviewers=np.zeros(most_links, np.int64),
        scores=np.zeros(most_links),
        violations_before=new_violation_list(most_violations),
        violations_after=new_violation_list(most_violations),
        dice=np.array([seed], np.int64),
        surplus=np.array([surplus]),
    )


@inlined
def can_be_link(seating: Seating, chain: Chain, link: int, seat: int) -> bool:
    """Say whether a seat can be this link: it is not forced, and no earlier link has its paper."""
    paper = seating.seat_papers[seat]
    for earlier in range(link):
        if chain.papers[earlier] == paper:
            return False
    return seat >= seating.bundles.starts[paper] + seating.bundles.forced[paper]


@inlined
def set_link(  # noqa: PLR0917
    seating: Seating, chain: Chain, link: int, seat: int, reviewer: int, score: float
) -> None:
    """Propose the reviewer for the seat, as this link. The assignment does not change yet."""
    chain.seats[link] = seat
    chain.papers[link] = seating.seat_papers[seat]
    chain.reviewers[link] = reviewer
    chain.scores[link] = score


@inlined
def can_move_review(loads: Loads, freed: int, taker: int) -> bool:
    """Say whether the freed reviewer may have one review less, and the taker one more."""
    return loads.taken[taker] < loads.most[taker] and loads.taken[freed] > loads.least[freed]


@kernel
def make_if_it_pays(  # noqa: PLR0917
    rows: Rows, seating: Seating, aims: Aims, chain: Chain, length: int, margin: float
) -> bool:
    """Make the first `length` links if their margin outweighs the change in envy, and say if so.

    A chain that breaks a rule, or loses more of the total than the surplus, is never made. The
    caller sees to the loads.
    """
    change = _change_in_total(seating.bundles.scores, chain, length)
    if change < 0 and change < -chain.surplus[0]:
        return False

    papers = chain.papers[:length]
    before = chain.violations_before
    after = chain.violations_after
    counts_envy = aims.violation_penalty > 0
    clear(before)
    clear(after)
    if counts_envy and _is_any_in_violation(seating.violation_counts, papers):
        list_violations_involving(rows, seating, before, papers, content=wide(0), most=np.inf)
    allowance = margin + _envy_penalty(aims, before)  # the new envy must cost less than this
    if allowance <= 0:
        return False

    # Rules and envy are judged on the changed assignment, so make the chain on trial.
    content = _content_links(seating.bundles.scores, seating.violation_counts, chain, length)
    _swap_reviewers(seating, chain, length)
    keeps_rules = _keeps_rules(seating.bundles, chain, length)
    if keeps_rules and counts_envy:
        affordable = allowance / aims.violation_penalty
        list_violations_involving(rows, seating, after, papers, content=content, most=affordable)
    if not keeps_rules or _envy_penalty(aims, after) >= allowance:
        _swap_reviewers(seating, chain, length)
        return False

    chain.surplus[0] += change
    if counts_envy:
        add_to_counts(seating.violation_counts, before, -1)
        add_to_counts(seating.violation_counts, after, 1)
        for paper in papers:  # one whose mean fell must watch more reviewers
            lower_level(rows, seating.watch, paper, mean_score(seating.bundles, paper))
    return True


@inlined
def _change_in_total(seat_scores: Floats, chain: Chain, length: int) -> float:
    """Return what the chain would add to the total, with no penalty counted."""
    change = 0.0
    for link in range(length):
        change += chain.scores[link] - seat_scores[chain.seats[link]]
    return change


@inlined
def _is_any_in_violation(violation_counts: Ints, papers: Ints) -> bool:
    for paper in papers:
        if violation_counts[paper] > 0:
            return True
    return False


@inlined
def _envy_penalty(aims: Aims, found: ViolationList) -> float:
    """Return what the aims subtract for the listed violations."""
    return found.tally[LISTED] * aims.violation_penalty


@inlined
def _content_links(seat_scores: Floats, violation_counts: Ints, chain: Chain, length: int) -> int:
    """Return a bit for each link whose paper is in no violation and would lose no score.

    Such a paper is called content, as it cannot come to envy one outside the chain.
    """
    content = wide(0)
    for link in range(length):
        loses_nothing = chain.scores[link] >= seat_scores[chain.seats[link]]
        if loses_nothing and violation_counts[chain.papers[link]] == 0:
            content |= 1 << link
    return content


@compiled
def _swap_reviewers(seating: Seating, chain: Chain, length: int) -> None:
    """Swap the chain's reviewers with those in its seats. A second call undoes that."""
    bundles = seating.bundles
    for link in range(length):
        seat = chain.seats[link]
        leaving = bundles.reviewers[seat]
        coming = chain.reviewers[link]
        unlink_seat(seating.reviewer_seats, leaving, seat)
        link_seat(seating.reviewer_seats, coming, seat)
        bundles.reviewers[seat] = coming
        chain.reviewers[link] = leaving
        bundles.scores[seat], chain.scores[link] = chain.scores[link], bundles.scores[seat]

        # Summed afresh, so that rounding does not build up.
        paper = chain.papers[link]
        bundles.totals[paper] = 0.0
        for own_seat in range(bundles.starts[paper], bundles.starts[paper + 1]):
            bundles.totals[paper] += bundles.scores[own_seat]


@inlined
def _keeps_rules(bundles: Bundles, chain: Chain, length: int) -> bool:
    """Say whether the venue's rules permit the reviewers who now sit in the chain's seats."""
    for link in range(length):
        seat = chain.seats[link]
        if not permits(bundles.rules, bundles, chain.papers[link], bundles.reviewers[seat], seat):
            return False
    return True
