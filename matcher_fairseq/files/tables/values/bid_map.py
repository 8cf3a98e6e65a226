"""Applies `--bid_map` to one column, and notes which of its entries were met."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ....problem.arrays import Floats
from ...kinds import AboutFile, doubt
from ..choices import bid_key
from ..headers.request import FileRequest
from ..spelling import as_number
from ..words import BARRED

BARRING_PREFERENCE = -100  # a bid of this or less is a conflict


@dataclass(frozen=True)
class BidMap:
    """The user's scores for bids, as they apply to one column.

    An affinity of 1 is not the bid 1. So where files of bids, which are read first, have numbers,
    a number is taken to be meant for them alone if they have it, or if this column has fractions.

    Attributes:
        request: The file that has the column.
        is_for_bids: Whether the column holds bids, and not other scores.
        has_fractions: Whether some of its numbers are not whole.
        has_barring_preferences: Whether its very low numbers are conflicts, whatever the map says.
    """

    request: FileRequest
    is_for_bids: bool
    has_fractions: bool = False
    has_barring_preferences: bool = False

    def applied_to(self, numbers: Floats) -> Floats:
        """Return the scores of a column that has no words."""
        scores = numbers
        for bid in self.request.choices.bid_scores:
            number = as_number(bid)
            if number is None:
                continue
            has_it = numbers == number
            if not has_it.any():
                continue
            score = replace(self, has_fractions=bool((numbers % 1).any())).score_of(bid)
            if score is not None:
                scores = np.where(has_it, score, scores)
        return scores

    def score_of(self, bid: str) -> float | None:
        """Return the user's score for a bid that the column has, or None if there is none."""
        usage = self.request.usage
        score = self.request.choices.bid_scores.get(bid)
        number = as_number(bid)
        usage.has_numbered_bids |= number is not None and self.is_for_bids
        if score is None:
            return None
        usage.mapped_bids.add(bid)
        if self.is_for_bids:
            usage.bids_in_bid_files.add(bid)

        if number is None:
            return score
        if self.has_barring_preferences and number <= BARRING_PREFERENCE and score != BARRED:
            self._warn(f"--bid_map gives {bid} a score, but it is always a conflict.")
            return BARRED
        is_code_for_conflict = score == BARRED and number < 0  # which no affinity is by chance
        is_of_bids = bid in usage.bids_in_bid_files or (
            usage.has_numbered_bids and self.has_fractions
        )
        if is_of_bids and not (self.is_for_bids or is_code_for_conflict):
            self._warn(
                f"--bid_map changes the bid {bid}, but not the score {bid} in "
                f"{self.request.path}. To change that too, give the file to --bids."
            )
            return None
        return score

    def _warn(self, text: str) -> None:
        self.request.warn(doubt(AboutFile.UNUSED_CHOICE, text, flag="bid_map"))


def note_conflict_marks(marks: Iterable[str], request: FileRequest) -> None:
    """Note the entries of `--bid_map` that call these marks conflicts, which they are anyway."""
    request.usage.mapped_bids.update(_barring_entries_among(marks, request))


def note_cells_out_of_reach(cells: Iterable[str], request: FileRequest) -> None:
    """Note the entries of `--bid_map` that would make conflicts of these cells, but cannot."""
    request.usage.bids_elsewhere.update(_barring_entries_among(cells, request))


def _barring_entries_among(cells: Iterable[str], request: FileRequest) -> set[str]:
    barring = {bid for bid, score in request.choices.bid_scores.items() if score == BARRED}
    if not barring:
        return set()
    return barring.intersection(map(bid_key, cells))
