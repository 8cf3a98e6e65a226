"""Reads scores and bids. A bid that means a conflict comes out as BARRED."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ....errors import refusal
from ....messages.kinds import AboutFile, BadFile
from ....messages.notices import General
from ....problem.arrays import Flags, Floats
from ....settings.choices import bid_key
from ....spelling import as_mark, as_number
from ..headers import NamedCells
from ..headers.layouts import BIDS, BidScale, Likelihood
from ..headers.request import FileRequest
from ..table import Hint, Texts
from ..words import BARRED, CLEARED, EXPERTISE, declares_conflict
from .numbers import numbers_in, plain_numbers_at, texts_at

BARRING_PREFERENCE = -100  # a bid of this or less is a conflict


def read_scores(cells: NamedCells, request: FileRequest) -> Floats:
    """Return each row's score: that of its one column, or the weighted sum of those chosen."""
    places = cells.plan.places["score"]
    weights = [cells.plan.weights.get(place, 1.0) for place in places]
    if weights == [1]:
        return _ScoreColumn(cells, places[0], request).scores()

    parts = [_ScoreColumn(cells, place, request).scores(blank_is_0=True) for place in places]
    is_barred = np.any(np.equal(parts, BARRED), axis=0)
    total = np.array(weights) @ np.where(is_barred, 0, parts)
    return np.where(is_barred, BARRED, total)


def barred_by_bids(cells: NamedCells, place: int, request: FileRequest) -> Flags:
    """Return which rows are conflicts by a column of bids that is not read for its scores."""
    return _ScoreColumn(cells, place, request, only_for_conflicts=True).scores() == BARRED


def is_on_scale(scale: BidScale | None, bids: Collection[str]) -> bool:
    """Return whether these bids are certain to be a system's numbers."""
    if scale is None or scale.likelihood is not Likelihood.CERTAIN:
        return False
    return any(bid_key(bid) in scale.scores for bid in bids)


def has_numbered_bids(cells: NamedCells) -> bool:
    """Return whether a file's scores are a system's numbers for bids."""
    scale = cells.plan.layout.bid_scale
    for place in cells.plan.places.get("score", ()):
        if Hint.BID in cells.plan.hints_at(place):
            return is_on_scale(scale, texts_at(cells, place).names)
    return False


class _ScoreColumn:
    """One column of scores or bids."""

    def __init__(
        self,
        cells: NamedCells,
        place: int,
        request: FileRequest,
        *,
        only_for_conflicts: bool = False,
    ) -> None:
        self._cells = cells
        self._place = place
        self._request = request
        self._only_for_conflicts = only_for_conflicts
        hints = cells.plan.hints_at(place)
        self._is_preference = Hint.PREFERENCE in hints
        self._is_of_bid_file = only_for_conflicts or cells.plan.layout.role == BIDS.role
        self._may_be_numbered = self._is_of_bid_file or Hint.BID in hints
        self._has_barring_preferences = self._is_of_bid_file or self._is_preference
        self._bid_map = BidMap(
            request,
            is_for_bids=self._may_be_numbered,
            has_barring_preferences=self._has_barring_preferences,
        )

    def scores(self, *, blank_is_0: bool = False) -> Floats:
        """Return the score of each row."""
        numbers = None if self._may_be_numbered else plain_numbers_at(self._cells, self._place)
        if numbers is None:
            scores = self._from_words(blank_is_0=blank_is_0)
        else:
            scores = self._bid_map.applied_to(numbers)
        if self._has_barring_preferences:
            return np.where(scores <= BARRING_PREFERENCE, BARRED, scores)
        return scores

    def _from_words(self, *, blank_is_0: bool) -> Floats:
        texts = texts_at(self._cells, self._place)
        usual = dict(self._request.usual_bids) if self._is_of_bid_file else {}
        if blank_is_0 or self._is_preference or self._cells.plan.across:
            usual[""] = 0.0

        scale = self._cells.plan.layout.bid_scale
        if scale is not None and self._may_be_numbered and is_on_scale(scale, texts.names):
            self._refuse_bids_off_scale(scale, texts)
            usual = {**usual, "": 0.0, **self._scores_on(scale)}
        elif scale is not None and self._is_of_bid_file:
            self._doubt_scale(scale, texts)
        return numbers_in(
            self._cells, "score", texts, lambda text: self._score(text, usual), self._request
        )

    def _score(self, text: str, usual: Mapping[str, float]) -> float | None:
        """Return one cell's score, or None if it has none."""
        if declares_conflict(text):
            self._bid_map.score_of(bid_key(text))  # only to note that the entry was met
            return BARRED
        bid = bid_key(text)
        if self._is_preference or text[-2:-1].isdecimal():
            is_known = bid in usual or bid in self._request.choices.bid_scores
            bid = bid if is_known else bid_key(EXPERTISE.sub("", text) or "0")

        chosen = self._bid_map.score_of(bid)
        if usual.get(bid) == BARRED:
            return BARRED
        if chosen is not None:
            return chosen
        if text[:1].isalpha():
            self._request.usage.unmapped_words[bid] = text
        if bid in usual:
            return usual[bid]
        if as_mark(text) in CLEARED or (self._only_for_conflicts and text[0].isalpha()):
            return 0.0
        return as_number(bid)

    def _scores_on(self, scale: BidScale) -> dict[str, float]:
        """Return the scale's scores, but the user's where `--bid_map` names a number's word."""
        scores = dict(scale.scores)
        for number, word in scale.words.items():
            chosen = self._request.choices.bid_scores.get(word)
            if chosen is not None and scores[number] != BARRED:
                scores[number] = chosen
                self._request.usage.mapped_bids.add(word)
        return scores

    def _refuse_bids_off_scale(self, scale: BidScale, texts: Texts) -> None:
        known = {*scale.scores, *self._request.choices.bid_scores}
        self._cells.lines.refuse(
            texts.where(lambda text: as_number(text) and bid_key(text) not in known),
            BadFile.BAD_VALUE,
            lambda row: (
                f"{scale.system}'s bids are {_range_of(scale)}, not {texts.at(row)}; --bid_map "
                "can give it a score"
            ),
        )

    def _doubt_scale(self, scale: BidScale, texts: Texts) -> None:
        """Warn of bids that could be a system's numbers, among which one is a conflict."""
        bids = set(texts.names) - {""}
        barring = next(number for number, score in scale.scores.items() if score == BARRED)
        is_explained = barring in self._request.choices.bid_scores
        if barring not in bids or is_explained or not bids <= set(scale.scores):
            return
        entries = [
            f"{number}=conflict" if score == BARRED else f"{number}={score:g}"
            for number, score in scale.scores.items()
        ]
        path = self._request.path
        text = (
            f"{path} has bids of {_range_of(scale)}. If they are {scale.system}'s, where {barring} "
            f"is a conflict, give --bid_map {' '.join(entries)}; if they are scores, --bid_map "
            f"{barring}={barring}."
        )
        if scale.likelihood is Likelihood.LIKELY and self._cells.plan.across:
            raise refusal(BadFile.TWO_READINGS, text, path=path)
        self._request.notices.warn(General.WARNING, text, path=path)


def _range_of(scale: BidScale) -> str:
    return f"{min(scale.scores)} to {max(scale.scores)}"


@dataclass(frozen=True)
class BidMap:
    """The user's scores for bids, as they apply to one column.

    An affinity of 1 is not the bid 1. So where columns of bids have numbers,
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
        if number is not None and self.is_for_bids:
            usage.bid_numbers.add(bid)
        if score is None:
            return None
        usage.mapped_bids.add(bid)

        if number is None:
            return score
        if self.has_barring_preferences and number <= BARRING_PREFERENCE and score != BARRED:
            self._warn(f"--bid_map gives {bid} a score, but it is always a conflict.")
            return BARRED
        is_code_for_conflict = score == BARRED and number < 0  # which no affinity is by chance
        bid_numbers = self.request.bid_numbers
        is_of_bids = bid in bid_numbers or (bool(bid_numbers) and self.has_fractions)
        if is_of_bids and not (self.is_for_bids or is_code_for_conflict):
            self._warn(
                f"--bid_map changes the bid {bid}, but not the score {bid} in "
                f"{self.request.path}. To change that too, give the file to --bids."
            )
            return None
        return score

    def _warn(self, text: str) -> None:
        self.request.notices.warn(AboutFile.UNUSED_CHOICE, text, flag="bid_map")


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
