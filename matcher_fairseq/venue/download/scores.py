"""Reads the scores and bids that a configuration names, and adds them up as the matcher does."""

import math
from collections.abc import Mapping
from itertools import compress
from pathlib import Path

import numpy as np

from ...conference.bids import bids_among
from ...conference.facts import ScoreSet
from ...errors import InputError
from ...messages.kinds import AboutVenue, BadConfiguration
from ...messages.logs import Notices
from ...messages.notices import General, Notice
from ...messages.wording import counted, named
from ...problem.arrays import Flags
from ...problem.edges import ScoreSource, aggregate
from ...problem.pairs import Pairs
from ...problem.scores import SparseScores
from .. import Json, JsonObject, StoredEdge
from ..configuration import Configuration
from ..edges import EdgeQuery
from ..live import Venue
from .grid import PackedRow, PairGrid, pack_row

# Papers whose scores show whether all were recomputed during a download, or since an unfinished
# one. More would notice a smaller change, and each takes a request.
SPOT_CHECKS = 3


def read_scores(
    venue: Venue, grid: PairGrid, journals: Path | None, notices: Notices
) -> tuple[ScoreSet, Flags]:
    """Return the weighted sum of all the invitations' scores, and which reviewers have an affinity.

    The sum is 0 if the form names no scores. An affinity is any score but a bid.
    """
    has_affinity = np.zeros(grid.shape[1], np.bool_)
    sources = []
    bids = []
    for invitation, entry in venue.configuration.score_specification().items():
        reader = _ScoreReader(venue, grid, invitation, entry)
        sources.append(reader.read(journals))
        notices.add(*reader.warnings())
        if _is_of_bids(invitation, entry):
            bids.append(sources[-1])
        if _is_of_affinities(invitation, entry):
            per_reviewer = sources[-1].edges.pairs.per_column()
            has_affinity |= per_reviewer > 0
            if not per_reviewer.any():
                text = (
                    f"{invitation} has no score for these papers and reviewers, so the match "
                    "would go without. Compute or upload the affinities in OpenReview."
                )
                notices.warn(AboutVenue.SCORES_MISSING, text, invitation=invitation)
    total = aggregate(sources) if sources else SparseScores(Pairs.empty(grid.shape), np.zeros(0))
    own_bids = bids_among(bids, sources) if bids else None
    return ScoreSet(venue.configuration.id, total, bids=own_bids), has_affinity


def _is_of_bids(invitation: str, entry: JsonObject) -> bool:
    """Say whether scores are the reviewers' own wishes, and not an area chair's for them."""
    return not (_is_of_affinities(invitation, entry) or invitation.endswith("/Recommendation"))


def _is_of_affinities(invitation: str, entry: JsonObject) -> bool:
    """Say whether scores are computed, and not entered by people, who may well enter none."""
    is_entered = entry.get("translate_map") or invitation.endswith(("/Bid", "/Recommendation"))
    return not is_entered


def warn_of_latecomers(
    grid: PairGrid,
    has_affinity: Flags,
    conflicts: Pairs,
    loads: Mapping[str, int],
    notices: Notices,
) -> None:
    """Warn of the members who take papers and have a profile, but no affinity and no conflict."""
    is_unknown = ~has_affinity & (conflicts.per_column() == 0)
    members = [
        name
        for name in compress(grid.reviewers, is_unknown)
        if name.startswith("~") and loads.get(name) != 0
    ]
    if members and has_affinity.any():
        text = (
            f"There is neither an affinity nor a conflict for {named('member', members)}, who "
            "probably joined after those were computed. Compute both again in OpenReview."
        )
        notices.warn(AboutVenue.SCORES_MISSING, text, members=members)


def edge_number(
    configuration: Configuration, value: Json, invitation: str, paper: str, reviewer: str
) -> float:
    """Return an edge's value as a number, or raise an `InputError` that names the edge."""
    if type(value) is float:  # nearly always, so millions of edges are spared the wording below
        return value
    return configuration.as_number(value, f"the {invitation} of {reviewer} for paper {paper}")


def _resumed_warning(invitation: str, edges: int) -> Notice:
    text = (
        f"{counted(edges, 'edge')} of {invitation} came from an earlier, unfinished download. "
        "Spot checks show no recomputation since, but would miss a single changed score. Once "
        "this command has finished, running it again reads everything afresh."
    )
    return Notice(AboutVenue.SCORES_RESUMED, text, {"invitation": invitation, "edges": edges})


class _ScoreReader:
    """Reads the scores of one invitation, as its `entry` in the form's specification says."""

    def __init__(self, venue: Venue, grid: PairGrid, invitation: str, entry: JsonObject) -> None:
        self._venue = venue
        self._configuration = venue.configuration
        self._grid = grid
        self._invitation = invitation
        self._entry = entry
        # Bids have labels, such as "Very High", in place of weights. This gives each its score.
        self._score_of_label: JsonObject = entry.get("translate_map") or {}
        self._clashing_pairs: set[tuple[str, str]] = set()
        self._other_names: set[str] = set()
        self._query = EdgeQuery(venue.configuration, invitation)

    def read(self, journals: Path | None) -> ScoreSource:
        """Return the invitation's scores, with how they count toward the sum."""
        configuration = self._configuration
        invitation = self._invitation
        entry = self._entry
        weight = configuration.as_number(entry.get("weight"), f"the weight of {invitation}")
        default = configuration.as_number(entry.get("default", 0), f"the default of {invitation}")
        # This fails for a mistyped invitation, which would otherwise just have no edges.
        configuration.session.invitation(invitation)
        return ScoreSource(
            self._grid.join(self._read_rows(journals)),
            weight=weight,
            default=default,
            normalize=bool(entry.get("normalize")),
        )

    def _read_rows(self, journals: Path | None) -> dict[str, PackedRow]:
        """Return each paper's scores. Bids change one at a time, so they are never resumed."""
        papers = self._grid.papers
        if self._score_of_label:
            return self._query.read_by_head(self._pack, select="tail,label", papers=papers)
        return self._query.read_by_head(
            self._pack,
            select="tail,weight",
            papers=papers,
            journals=journals,
            spot_checks=papers[:: math.ceil(len(papers) / SPOT_CHECKS)],
        )

    def warnings(self) -> list[Notice]:
        """Return the warnings about edges that `read` has passed over, or has not read afresh."""
        invitation = self._invitation
        warnings = []
        if self._query.resumed_edges:
            warnings.append(_resumed_warning(invitation, self._query.resumed_edges))
        if self._other_names:
            names = sorted(self._other_names)
            text = (
                f"As in the matcher, the edges of {invitation} under "
                f"{named('other name', names)} are ignored."
            )
            facts: dict[str, object] = {"invitation": invitation, "names": names}
            warnings.append(Notice(General.WARNING, text, facts))
        if self._clashing_pairs:
            count = len(self._clashing_pairs)
            repeats = counted(count, "repeated edge")
            text = f"{invitation} has {repeats} with another score; the last counts."
            facts = {"invitation": invitation, "pairs": count}
            warnings.append(Notice(General.WARNING, text, facts))
        return warnings

    def _pack(self, paper: str, edges: list[StoredEdge]) -> PackedRow:
        """Return a paper's scores from the committee's members, and note the odd edges."""
        if paper not in self._venue.papers:
            return pack_row({})
        column_of = self._grid.column_of
        row: dict[int, float] = {}
        for edge in edges:
            reviewer = edge["tail"]
            column = column_of.get(reviewer)
            if column is None:
                if self._venue.reviewers.id_of(reviewer) in column_of:
                    self._other_names.add(reviewer)
                continue
            value = self._score_of_bid(edge, paper) if self._score_of_label else edge.get("weight")
            score = edge_number(self._configuration, value, self._invitation, paper, reviewer)
            earlier_score = row.setdefault(column, score)
            if earlier_score != score:
                self._clashing_pairs.add((paper, reviewer))
                row[column] = score
        return pack_row(row)

    def _score_of_bid(self, edge: StoredEdge, paper: str) -> Json:
        """Return what the form gives for an edge's label."""
        label = edge.get("label", "")
        if label not in self._score_of_label:
            raise self._untranslated(label, paper, reviewer=edge["tail"])
        return self._score_of_label[label]

    def _untranslated(self, label: str, paper: str, reviewer: str) -> InputError:
        """Return the error for a label to which the form gives no score."""
        cause = (
            f"the translate_map of {self._invitation} lacks the label {label!r}, which {reviewer} "
            f"gave to paper {paper}; it has {', '.join(self._score_of_label)}"
        )
        return self._configuration.error(
            BadConfiguration.UNTRANSLATED_LABEL,
            cause,
            invitation=self._invitation,
            label=label,
            paper=paper,
            reviewer=reviewer,
        )
