"""Keeps reviewers to the papers of their tracks. Whoever has no track is open to all."""

import numpy as np

from ...messages.wording import counted, listed
from ...problem.arrays import blocks, read_only, starts_of
from ...problem.pairs import Pairs
from ..kinds import AboutFile, doubt
from . import Roster
from .members import Members
from .track_names import Tracks, split_tracks


def with_tracks(
    conflicts: Pairs,
    forced: Pairs,
    roster: Roster,
    sides: tuple[Members | None, Members | None],
) -> Pairs:
    """Return the conflicts, and every pair across tracks that is not forced."""
    papers, reviewers = sides
    if not (papers and reviewers and papers.tracks and reviewers.tracks):
        _warn_if_one_sided(papers, "--reviewers", roster)
        _warn_if_one_sided(reviewers, "--papers", roster)
        return conflicts

    split = split_tracks(
        [papers.tracks.get(paper, ()) for paper in roster.papers],
        [reviewers.tracks.get(reviewer, ()) for reviewer in roster.reviewers],
    )
    if split.at_spaces:
        examples = listed(map(repr, split.at_spaces), 3)
        text = f"Some cells are read as several tracks, with spaces between them: {examples}."
        roster.reader.warn(doubt(AboutFile.TRACKS_SPLIT, text, cells=split.at_spaces))
    barred = _barred(conflicts, forced, roster, split.of_papers, split.of_reviewers)
    count = counted(len(barred) - len(conflicts), "pair")
    roster.reader.mention("tracks", "", f"{count} barred like conflicts")
    return barred


def _warn_if_one_sided(members: Members | None, other_flag: str, roster: Roster) -> None:
    if members and len({frozenset(cells) for cells in members.tracks.values()}) > 1:
        text = f"Tracks are not kept apart, as {other_flag} gives none for those."
        roster.reader.warn(doubt(AboutFile.TRACKS_NOT_KEPT, text))


def _barred(
    conflicts: Pairs,
    forced: Pairs,
    roster: Roster,
    of_papers: list[Tracks],
    of_reviewers: list[Tracks],
) -> Pairs:
    # Papers with the same tracks bar the same reviewers.
    row_of: dict[Tracks, int] = {}
    rows = [row_of.setdefault(tracks, len(row_of)) for tracks in of_papers]
    is_apart = np.array([[_are_apart(own, theirs) for theirs in of_reviewers] for own in row_of])
    if lacking := [min(own) for own, row in row_of.items() if is_apart[row].all()]:
        text = f"No reviewer is in the track {listed(lacking)}."
        roster.reader.warn(doubt(AboutFile.TRACK_WITHOUT_REVIEWERS, text, tracks=lacking))

    counts = []
    columns = []
    for block in blocks(*roster.shape):
        is_barred = is_apart[rows[block]]
        is_barred[forced.cells(block)] = False
        is_barred[conflicts.cells(block)] = True
        counts.append(is_barred.sum(axis=1))
        columns.append(np.nonzero(is_barred)[1].astype(np.int32))
    starts = starts_of(np.concatenate(counts))
    return Pairs(read_only(starts), read_only(np.concatenate(columns)), roster.shape[1])


def _are_apart(own: Tracks, theirs: Tracks) -> bool:
    return bool(own and theirs) and own.isdisjoint(theirs)
