"""Whether the rules allow a reviewer in a seat. The solvers and the audit's advice both ask here.

A function that takes `bundles.rules` or None has it as an argument of its own. Numba settles the
test for None while it compiles, so without rules the call costs nothing.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from ..problem.arrays import Ints
from .bundles import Bundles, Loads
from .jit import compiled, inlined, wide
from .rows import position
from .rulebook import OWN_BITS, LabelBook, Rulebook, Sets, bit_of, group_bit

NEW_SEAT = -1  # in place of a seat's number: the reviewer joins the paper, and replaces nobody
NOT_FOUND = -1  # in place of the group or the seat that is in the way


class Panels(NamedTuple):
    """All that the rules read of `Bundles`. A call copies its arguments, so it is quicker so."""

    starts: Ints
    sizes: Ints
    reviewers: Ints


Seated: TypeAlias = Bundles | Panels


@inlined
def permits(book: Rulebook | None, bundles: Bundles, paper: int, reviewer: int, seat: int) -> bool:
    """Say whether the reviewer may take over this seat of the paper, or a NEW_SEAT."""
    if book is None:
        return True
    return _fits(book, _panels(bundles), paper, reviewer, wide(seat))


@inlined
def groups_permit(
    book: Rulebook | None, bundles: Bundles, paper: int, reviewer: int, seat: int
) -> bool:
    """Say what `permits` does, but for the ban, which is slow to test and seldom in the way."""
    if book is None:
        return True
    return _fits_groups(book, _panels(bundles), paper, reviewer, wide(seat))


@inlined
def is_banned(book: Rulebook | None, bundles: Bundles, paper: int, reviewer: int) -> bool:
    """Say whether this review would return a favour, where that is not allowed."""
    if book is None:
        return False
    return returned_favour(book, bundles, paper, reviewer) != NOT_FOUND


@inlined
def permits_pick(book: Rulebook | None, bundles: Bundles, paper: int, reviewer: int) -> bool:
    """Say whether the paper may pick the reviewer for its next seat, unless that `is_banned`.

    This is stricter than `groups_permit`: as `reserve_for_minimums` does for minimums, it keeps a
    scarce group's last room for the papers that lack it. While papers only gain reviewers, a
    refusal stands. For a paper with no empty seat, it says whether the reviewer could be an
    alternate, ban and all.
    """
    if book is None:
        return True
    is_served = bundles.starts[paper] + bundles.sizes[paper] == bundles.starts[paper + 1]
    if is_served:
        return _could_replace_one(book, bundles, paper, reviewer)
    for place in _places(book.groups_of, reviewer):
        group = book.groups_of.items[place]
        is_scarce = book.least[group] > 0 and book.spare[group] <= 0
        if is_scarce and not _is_needed(book, bundles, paper, reviewer, group):
            return False
    return _fits_groups(book, _panels(bundles), paper, reviewer, wide(NEW_SEAT))


@inlined
def bits_needed(book: Rulebook | None, bundles: Bundles, paper: int, seat: int) -> int:
    """Return the bits of some groups, one of which whoever takes this seat must be in; or 0.

    That is so once it and the paper's empty seats are all needed for groups that it lacks.
    """
    if book is None:
        return wide(0)
    empty_seats = bundles.starts[paper + 1] - bundles.starts[paper] - bundles.sizes[paper]
    empty_seats += seat != NEW_SEAT
    for family in range(len(book.required.starts) - 1):
        needed = 0
        bits = wide(0)
        for place in _places(book.required, family):
            group = book.required.items[place]
            lacking = _lacking(book, bundles, paper, group, wide(seat))
            if lacking > 0:
                needed += lacking
                bits |= group_bit(group)
        if needed >= empty_seats:
            return bits
    return wide(0)


@inlined
def may_meet_need(book: Rulebook | None, reviewer: int, bits: int) -> bool:
    """Say whether a reviewer may be in a group of `bits_needed`. It is a quick first test."""
    if book is None:
        return True
    return bits == 0 or (book.signatures[reviewer] & bits) != 0


@inlined
def note_pick(book: Rulebook | None, bundles: Bundles, paper: int, reviewer: int) -> None:
    """Update `book.spare` for a pick. Call this before the reviewer is seated.

    A pick uses up a group's spare room only if the paper did not need one more of that group.
    """
    if book is None:
        return
    for place in _places(book.groups_of, reviewer):
        group = book.groups_of.items[place]
        is_required = book.least[group] > 0
        if is_required and not _is_needed(book, bundles, paper, reviewer, group):
            book.spare[group] -= 1


@compiled
def count_spare(book: Rulebook | None, bundles: Bundles, loads: Loads) -> None:
    """Count `book.spare` afresh: each required group's room, less what the papers lack of it."""
    if book is None:
        return
    for group in book.required.items:
        book.spare[group] = 0
        for paper in range(len(bundles.sizes)):
            if bundles.demands[paper]:
                book.spare[group] -= _lacking(book, bundles, paper, group, wide(NEW_SEAT))
    for reviewer in range(len(loads.room)):
        for place in _places(book.groups_of, reviewer):
            group = book.groups_of.items[place]
            book.spare[group] += loads.room[reviewer]


@compiled
def _could_replace_one(book: Rulebook, bundles: Bundles, paper: int, reviewer: int) -> bool:
    """Say whether the reviewer could take over one of a served paper's seats.

    A forced reviewer is replaced only where the paper has no other.
    """
    first = bundles.starts[paper]
    if bundles.forced[paper] < bundles.sizes[paper]:
        first += bundles.forced[paper]
    for seat in range(first, bundles.starts[paper + 1]):
        if _fits(book, _panels(bundles), paper, reviewer, seat):
            return True
    return False


@inlined
def _panels(bundles: Bundles) -> Panels:
    return Panels(bundles.starts, bundles.sizes, bundles.reviewers)


@compiled
def _fits(book: Rulebook, panels: Panels, paper: int, reviewer: int, seat: int) -> bool:
    """Say whether the reviewer in this seat keeps the bounds on groups, and the ban."""
    if not _keeps_bounds(book, panels, paper, reviewer, seat):
        return False
    return returned_favour(book, panels, paper, reviewer) == NOT_FOUND


@compiled
def _fits_groups(book: Rulebook, panels: Panels, paper: int, reviewer: int, seat: int) -> bool:
    """Say whether the reviewer in this seat keeps the bounds on groups."""
    return _keeps_bounds(book, panels, paper, reviewer, seat)


@inlined
def _keeps_bounds(book: Rulebook, panels: Panels, paper: int, reviewer: int, seat: int) -> bool:
    if group_without_seat(book, panels, paper, reviewer, seat, wide(0)) != NOT_FOUND:
        return False
    return overfilled_group(book, panels, paper, reviewer, seat) == NOT_FOUND


@inlined
def overfilled_group(book: Rulebook, bundles: Seated, paper: int, reviewer: int, seat: int) -> int:
    """Return a group of which the paper would have too many, with the reviewer in this seat."""
    of_others = wide(0)
    first = bundles.starts[paper]
    for other in range(first, first + bundles.sizes[paper]):
        of_others |= book.signatures[np.uint64(bundles.reviewers[other])] if other != seat else 0
    for place in _places(book.groups_of, reviewer):
        group = book.groups_of.items[place]
        may_be_at_bound = (of_others & group_bit(group)) != 0 or book.most[group] == 0
        if (
            may_be_at_bound
            and _counts_on(book.labels, paper, reviewer, group)
            and _members(book, bundles, paper, group, seat) >= book.most[group]
        ):
            return group
    return wide(NOT_FOUND)


@inlined
def group_without_seat(  # noqa: PLR0917
    book: Rulebook, bundles: Seated, paper: int, reviewer: int, seat: int, more_seats: int
) -> int:
    """Return a group that the paper lacks and has no seat for, with the reviewer in this seat.

    The paper is taken to have `more_seats` than it does.
    """
    empty_seats = bundles.starts[paper + 1] - bundles.starts[paper] - bundles.sizes[paper]
    if seat == NEW_SEAT and empty_seats > 0:
        empty_seats -= 1

    families = len(book.required.starts) - 1
    for family in range(families):
        needed = 0
        for place in _places(book.required, family):
            group = book.required.items[place]
            lacking = _lacking(book, bundles, paper, group, seat)
            if lacking > 0 and _is_member(book, paper, reviewer, group):
                lacking -= 1
            needed += lacking
            if needed > empty_seats + more_seats:
                return group
    return wide(NOT_FOUND)


@inlined
def returned_favour(book: Rulebook, bundles: Seated, paper: int, reviewer: int) -> int:
    """Return a seat in which an author of the paper reviews this reviewer's, if that counts."""
    author_bits = book.author_signatures[paper]
    if author_bits == 0 or (book.only_bids and not _has(book.bids_on, paper, reviewer)):
        return wide(NOT_FOUND)
    for place in _places(book.papers_of, reviewer):
        their_paper = book.papers_of.items[place]
        first = bundles.starts[their_paper]
        for seat in range(first, first + bundles.sizes[their_paper]):
            other = bundles.reviewers[seat]
            may_be_author = (author_bits & bit_of(other)) != 0
            if not (may_be_author and _has(book.authors_of, paper, other)):
                continue
            if not book.only_bids or _has(book.bids_on, their_paper, other):
                return seat
    return wide(NOT_FOUND)


@inlined
def _is_needed(book: Rulebook, bundles: Bundles, paper: int, reviewer: int, group: int) -> bool:
    """Say whether one of a group's members would be one of those that the paper still lacks."""
    if _lacking(book, bundles, paper, group, wide(NEW_SEAT)) == 0:
        return False
    return _counts_on(book.labels, paper, reviewer, group)


@inlined
def _lacking(book: Rulebook, bundles: Seated, paper: int, group: int, seat: int) -> int:
    """Return how many more of a group the paper needs, not counting whoever is in this seat."""
    seats = bundles.starts[paper + 1] - bundles.starts[paper]
    needed = min(book.least[group], seats)
    return max(needed - _members(book, bundles, paper, group, seat), 0)


@inlined
def _members(book: Rulebook, bundles: Seated, paper: int, group: int, seat: int) -> int:
    """Return how many of a group the paper has, not counting whoever is in this seat."""
    count = 0
    first = bundles.starts[paper]
    for other in range(first, first + bundles.sizes[paper]):
        if other != seat and _is_member(book, paper, bundles.reviewers[other], group):
            count += 1
    return count


@inlined
def _is_member(book: Rulebook, paper: int, reviewer: int, group: int) -> bool:
    if (book.signatures[np.uint64(reviewer)] & group_bit(group)) == 0:
        return False
    if group >= OWN_BITS and not _has(book.groups_of, reviewer, group):
        return False
    return _counts_on(book.labels, paper, reviewer, group)


@inlined
def _counts_on(labels: LabelBook, paper: int, reviewer: int, group: int) -> bool:
    """Say whether one of a group's members counts as such on this paper."""
    first, end = labels.starts[np.uint64(group)], labels.starts[np.uint64(group + 1)]
    return first == end or _shares_label(labels, paper, reviewer, first, end)


@compiled
def _shares_label(labels: LabelBook, paper: int, reviewer: int, first: int, end: int) -> bool:
    """Say whether the two share one of the labels from `first` up to `end`."""
    for place in _places(labels.of_reviewers, reviewer):
        label = labels.of_reviewers.items[place]
        if first <= label < end and _has(labels.of_papers, paper, label):
            return True
    return False


@inlined
def _has(sets: Sets, owner: int, item: int) -> bool:
    """Say whether the item is in the owner's set."""
    return position(sets.items, sets.starts[owner], sets.starts[owner + 1], item) >= 0


@inlined
def _places(sets: Sets, owner: int) -> range:
    """Return the places of the owner's set in `sets.items`."""
    return range(sets.starts[owner], sets.starts[owner + 1])
