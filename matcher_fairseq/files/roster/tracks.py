"""Keeps reviewers to the papers of their tracks. Whoever has no track is open to all."""

import numpy as np

from ...messages.wording import listed
from ...problem.arrays import blocks, read_only, starts_of
from ...problem.pairs import Pairs
from . import Roster
from .members import Members


def with_tracks(
    conflicts: Pairs, forced: Pairs, roster: Roster, papers: Members, reviewers: Members
) -> Pairs:
    """The conflicts, and every pair across tracks that is not forced."""
    kinds: dict[frozenset[str], int] = {}
    own = [kinds.setdefault(frozenset(papers.tracks.get(p, ())), len(kinds)) for p in roster.papers]
    theirs = [reviewers.tracks.get(reviewer) for reviewer in roster.reviewers]
    barred = np.array([[bool(k and t and k.isdisjoint(t)) for t in theirs] for k in kinds])
    if lacking := [min(kind) for kind, row in zip(kinds, barred, strict=True) if row.all()]:
        roster.reader.warn(f"No reviewer is in the track {listed(lacking)}.")
    counts, columns = [], []
    for block in blocks(*roster.shape):
        cells = barred[own[block]]
        cells[forced.cells(block)] = False
        cells[conflicts.cells(block)] = True
        counts.append(cells.sum(axis=1))
        columns.append(np.nonzero(cells)[1].astype(np.int32))
    starts, found = starts_of(np.concatenate(counts)), np.concatenate(columns)
    return Pairs(read_only(starts), read_only(found), roster.shape[1])
