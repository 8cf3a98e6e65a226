"""Whether the rules allow a reviewer in a seat. Each entry point is trivial without rules."""

from .bundles import Bundles, Loads
from .jit import inlined, step, wide
from .rows import position
from .rulebook import Rulebook, Sets

NEW_SEAT = -1


@inlined
def _has(sets: Sets, owner: int, item: int) -> bool:
    return position(sets.items, sets.starts[owner], sets.starts[owner + 1], item) >= 0


@step
def _members(book: Rulebook, bundles: Bundles, paper: int, group: int, seat: int) -> int:
    """How many members the paper has, apart from the given seat."""
    count, first = 0, bundles.starts[paper]
    for other in range(first, first + bundles.sizes[paper]):
        count += other != seat and _has(book.groups_of, bundles.reviewers[other], group)
    return count


@inlined
def _lacking(book: Rulebook, bundles: Bundles, paper: int, group: int, seat: int) -> int:
    demand = bundles.starts[paper + 1] - bundles.starts[paper]
    return max(min(book.least[group], demand) - _members(book, bundles, paper, group, seat), 0)


@inlined
def _leaves_seats_enough(
    book: Rulebook, bundles: Bundles, paper: int, reviewer: int, seat: int
) -> bool:
    """A paper's last seats are reserved for the groups that it still lacks."""
    filled = bundles.sizes[paper] + (seat == NEW_SEAT)
    for family in range(len(book.required.starts) - 1):
        seats_left = bundles.starts[paper + 1] - bundles.starts[paper] - filled
        for place in range(book.required.starts[family], book.required.starts[family + 1]):
            group = book.required.items[place]
            lacking = _lacking(book, bundles, paper, group, seat)
            seats_left -= max(lacking - _has(book.groups_of, reviewer, group), 0)
        if seats_left < 0:
            return False
    return True


@inlined
def _is_reciprocal(book: Rulebook, bundles: Bundles, paper: int, reviewer: int) -> bool:
    if book.only_bids and not _has(book.bids_on, paper, reviewer):
        return False
    for place in range(book.papers_of.starts[reviewer], book.papers_of.starts[reviewer + 1]):
        theirs = book.papers_of.items[place]
        for seat in range(bundles.starts[theirs], bundles.starts[theirs] + bundles.sizes[theirs]):
            other = bundles.reviewers[seat]
            if _has(book.authors_of, paper, other) and (
                not book.only_bids or _has(book.bids_on, theirs, other)
            ):
                return True
    return False


@step
def _fits(book: Rulebook, bundles: Bundles, paper: int, reviewer: int, seat: int) -> bool:
    for place in range(book.groups_of.starts[reviewer], book.groups_of.starts[reviewer + 1]):
        group = book.groups_of.items[place]
        limited = book.most[group] <= bundles.sizes[paper]
        if limited and _members(book, bundles, paper, group, seat) >= book.most[group]:
            return False
    return _leaves_seats_enough(book, bundles, paper, reviewer, seat) and not _is_reciprocal(
        book, bundles, paper, reviewer
    )


@inlined
def permits(book: Rulebook | None, bundles: Bundles, paper: int, reviewer: int, seat: int) -> bool:
    """Whether the reviewer may take over this seat of the paper, or a NEW_SEAT."""
    if book is None:
        return True
    return _fits(book, bundles, paper, reviewer, wide(seat))


@step
def _could_replace_one(book: Rulebook, bundles: Bundles, paper: int, reviewer: int) -> bool:
    """A forced reviewer is replaced only where there is no other."""
    kept = bundles.forced[paper] * (bundles.forced[paper] < bundles.sizes[paper])
    for seat in range(bundles.starts[paper] + kept, bundles.starts[paper + 1]):
        if _fits(book, bundles, paper, reviewer, seat):
            return True
    return False


@inlined
def permits_pick(book: Rulebook | None, bundles: Bundles, paper: int, reviewer: int) -> bool:
    """As h does for minimums, keep a scarce group's last room for the papers that lack it.

    While papers only gain reviewers, a refusal stands. For a paper that is served, this asks about
    an alternate.
    """
    if book is None:
        return True
    if bundles.starts[paper] + bundles.sizes[paper] == bundles.starts[paper + 1]:
        return _could_replace_one(book, bundles, paper, reviewer)
    for place in range(book.groups_of.starts[reviewer], book.groups_of.starts[reviewer + 1]):
        group = book.groups_of.items[place]
        scarce = book.least[group] > 0 and book.spare[group] <= 0
        if scarce and _lacking(book, bundles, paper, group, wide(NEW_SEAT)) == 0:
            return False
    return _fits(book, bundles, paper, reviewer, wide(NEW_SEAT))


@inlined
def note_pick(book: Rulebook | None, bundles: Bundles, paper: int, reviewer: int) -> None:
    """Call before the reviewer is seated."""
    if book is None:
        return
    for place in range(book.groups_of.starts[reviewer], book.groups_of.starts[reviewer + 1]):
        group = book.groups_of.items[place]
        if book.least[group] and _lacking(book, bundles, paper, group, wide(NEW_SEAT)) == 0:
            book.spare[group] -= 1


@step
def count_spare(book: Rulebook | None, bundles: Bundles, loads: Loads) -> None:
    if book is None:
        return
    for group in book.required.items:
        book.spare[group] = 0
        for paper in range(len(bundles.sizes)):
            if bundles.demands[paper]:
                book.spare[group] -= _lacking(book, bundles, paper, group, wide(NEW_SEAT))
    for reviewer in range(len(loads.room)):
        for place in range(book.groups_of.starts[reviewer], book.groups_of.starts[reviewer + 1]):
            book.spare[book.groups_of.items[place]] += loads.room[reviewer]
