"""Fits a match around the reviews that already exist, and around those who can take no more.

A review *stands* if no solver may move it: it is in `--keep`, or it is in `--previous` and is
written or is a reserve's. A metareview is no part of the assignment, and only bars its holder.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..messages.wording import counted, listed, named
from ..problem.arrays import Ints
from .assignments import AssignedIds, kept_pairs, read_earlier_ids
from .constraints import Constraints
from .kinds import AboutFile, doubt
from .roster import Roster
from .roster.participants import without
from .tables.headers.layouts import ASSIGNMENT
from .tables.reviews import IdPair, KnownReviews, ReviewRole


class EarlierPairs(NamedTuple):
    """The pairs of earlier assignments, in the venue's ids.

    Attributes:
        kept: Those of `--keep`.
        immovable: Those of `--previous` that stand, unless they have become conflicts.
    """

    kept: AssignedIds
    immovable: Sequence[IdPair] = ()

    @property
    def pairs(self) -> list[IdPair]:
        """The pairs of both sorts."""
        return [*self.kept.pairs, *self.immovable]

    @property
    def holders(self) -> set[str]:
        """The reviewers who have any of them."""
        return {reviewer for _, reviewer in self.pairs}


class Bounds(NamedTuple):
    """How many reviews each paper and reviewer has, and which pairs are settled beforehand.

    Attributes:
        demands: Of each paper.
        minimums: Of each reviewer.
        maximums: Of each reviewer.
        constraints: The conflicts and the forced pairs.
        leavers: The indices of the reviewers whose maximum only covers reviews that stand.
    """

    demands: Ints
    minimums: Ints
    maximums: Ints
    constraints: Constraints
    leavers: Sequence[int] = ()


def with_known_reviews(
    roster: Roster, reviews: KnownReviews, assignments: Sequence[Path | None]
) -> Roster:
    """Return the roster with what these files add to the reviews, and without hidden papers."""
    for path in filter(None, assignments):
        table = roster.reader.preview(path, ASSIGNMENT)
        if table is not None:
            reviews = reviews.joined(table.reviews)
    reviews = reviews.respelled(
        lambda paper: roster.spelling(paper, "paper"),
        lambda person: roster.spelling(person, "reviewer"),
    )

    if hidden := sorted(reviews.hidden_papers - roster.papers_left_out):
        text = (
            f"Your own conflict hides {named('paper', hidden)} from the downloads, with all "
            "conflicts and preferences. Such a paper is left out: its administrator must assign it."
        )
        roster.reader.warn(doubt(AboutFile.PAPERS_HIDDEN, text, ids=hidden))
    if metareviews := reviews.with_role(ReviewRole.META):
        content = f"{len(metareviews):,}; each stays, fills no seat, and bars its holder there"
        roster.reader.mention("metareviews", "", content)
    return without(replace(roster, reviews=reviews), papers=reviews.hidden_papers)


def read_earlier_pairs(
    keep: Path | None,
    previous: Path | None,
    roster: Roster,
    demands: Ints,
    reserves: Collection[str] = (),
) -> EarlierPairs:
    """Read the pairs to keep, and find those to revise that cannot move."""
    largest_demand = int(demands.max(initial=0))
    kept = AssignedIds(Path(), [])
    if keep is not None:
        kept = read_earlier_ids(keep, roster, largest_demand, may_be_outdated=False)
    reviews = roster.reviews
    if previous is None or not (reserves or reviews.tallies or reviews.named_as_written):
        return EarlierPairs(kept)

    pairs = read_earlier_ids(previous, roster, largest_demand, may_be_outdated=True).pairs
    written = [pair for pair in pairs if reviews.is_written(pair)]
    if written:
        content = f"{counted(len(written), 'review')} of {previous}; a written review never moves"
        roster.reader.mention("written", "", content)
    of_reserves = [(paper, reviewer) for paper, reviewer in pairs if reviewer in reserves]
    return EarlierPairs(kept, immovable=[*written, *of_reserves])


def without_inactive(
    roster: Roster, earlier: EarlierPairs, *, disabled: Collection[str], reserves: Collection[str]
) -> Roster:
    """Return the roster without the disabled and the reserves, but for any whose reviews stand."""
    holders = earlier.holders
    if present := [name for name in roster.reviewers if name in disabled]:
        text = f"Disabled accounts get no paper: {listed(present)}."
        if staying := [name for name in present if name in holders]:
            text += f" The kept or written reviews of {listed(staying)} still count."
        metareviews = roster.reviews.with_role(ReviewRole.META)
        papers = sorted(paper for paper, holder in metareviews if holder in disabled)
        if papers:
            text += (
                f" They still hold the metareview of {named('paper', papers)}; reassign by hand."
            )
        roster.reader.warn(doubt(AboutFile.DISABLED_REVIEWERS, text, ids=present, papers=papers))
    if reserves:
        content = f"{listed(sorted(reserves))}; such a member keeps their reviews, and gets no more"
        roster.reader.mention("unlisted", "", content)
    return without(
        roster, reviewers={*disabled, *reserves}.intersection(roster.reviewers) - holders
    )


def around_standing_reviews(bounds: Bounds, earlier: EarlierPairs, roster: Roster) -> Bounds:
    """Return the bounds with the reviews that stand forced, and with room for them.

    A demand or a maximum is raised to cover the reviews that cannot move. A reviewer whose maximum
    is 0 has left: their kept reviews stand too, and they get no other.
    """
    conflicts, forced = bounds.constraints
    earlier.kept.check_declared(conflicts, roster)
    immovable = roster.pairs_of_ids(earlier.immovable).without(conflicts)
    standing = kept_pairs(earlier.kept, roster).union(immovable)
    forced = forced.union(standing)

    has_left = (bounds.maximums == 0) & (standing.per_column() > 0)
    metareviews = roster.pairs_of_ids(roster.reviews.with_role(ReviewRole.META))
    is_covered = has_left | (immovable.per_column() > 0)
    return Bounds(
        demands=np.maximum(bounds.demands, immovable.per_row()),
        minimums=np.where(has_left, 0, bounds.minimums),
        maximums=np.maximum(bounds.maximums, np.where(is_covered, standing.per_column(), 0)),
        constraints=Constraints(conflicts.union(metareviews), forced),
        leavers=np.flatnonzero(has_left).tolist(),
    )
