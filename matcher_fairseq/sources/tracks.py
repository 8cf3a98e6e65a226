"""Splits cells into the tracks that they name.

Semicolons, bars and line ends always separate tracks. A comma, a slash or a space may also be part
of a track's name, so the names on the other side decide: a name that both the papers and the
reviewers have stays whole, unless its parts are plainly tracks of their own.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ..spelling import is_blank, loosely
from .roster.cell_lists import entries_in

Tracks = frozenset[str]  # each as `_key` gives it
Side = list[list[str]]  # for each paper or each reviewer, the names of its tracks so far

_COMMAS = re.compile(r"\s*[,/]\s*")
_REMARK = re.compile(r"\s+\(.*|(?<=\S)#-?[\d.]+$")  # as in "Main (chair)", or a tag's value: ml#2
_SPACES = re.compile(r"\s+")


class SplitTracks(NamedTuple):
    """The tracks of each paper and of each reviewer."""

    of_papers: list[Tracks]
    of_reviewers: list[Tracks]
    at_spaces: list[str]  # the texts that were split at spaces, which is the least sure


def split_tracks(
    paper_cells: Sequence[Sequence[str]], reviewer_cells: Sequence[Sequence[str]]
) -> SplitTracks:
    """Return everyone's tracks, given the cells of each paper and of each reviewer."""
    papers = [_pieces(cells) for cells in paper_cells]
    reviewers = [_pieces(cells) for cells in reviewer_cells]
    papers, reviewers = _without_blanks(papers, reviewers), _without_blanks(reviewers, papers)
    papers, reviewers = _replaced(papers, reviewers, _splits_at_commas(papers, reviewers))
    at_spaces = _splits_at_spaces(papers, reviewers, has_tags=False)
    if at_spaces:
        at_spaces = _splits_at_spaces(papers, reviewers, has_tags=True)
    papers, reviewers = _replaced(papers, reviewers, at_spaces)
    return SplitTracks(
        of_papers=[frozenset(map(_key, names)) for names in papers],
        of_reviewers=[frozenset(map(_key, names)) for names in reviewers],
        at_spaces=sorted(at_spaces),
    )


def _key(name: str) -> str:
    """Return the form in which tracks are compared. The tag `#ml` is the track `ml`."""
    return loosely(name).removeprefix("#").removesuffix(".")


def _pieces(cells: Iterable[str]) -> list[str]:
    pieces = [entry.strip("\"' ") for cell in cells for entry in entries_in(cell)]
    return [piece for piece in pieces if piece]


def _without_blanks(side: Side, other: Side) -> Side:
    """Drop the words for a missing value. NA may be a track, if the other side has it too."""
    blanks = set(filter(is_blank, _distinct(side))) - ({"NA"} & _distinct(other))
    return [[name for name in names if name not in blanks] for names in side]


def _distinct(side: Side) -> set[str]:
    return {name for names in side for name in names}


def _keys(names: Iterable[str]) -> set[str]:
    return set(map(_key, names))


def _replaced(papers: Side, reviewers: Side, splits: dict[str, list[str]]) -> tuple[Side, Side]:
    def replace_in(side: Side) -> Side:
        return [[part for name in names for part in splits.get(name, [name])] for names in side]

    return replace_in(papers), replace_in(reviewers)


def _splits_at_commas(papers: Side, reviewers: Side) -> dict[str, list[str]]:
    """Return the tracks of each text that lists several between commas."""
    names = _names_with_commas(papers, reviewers)
    of_papers = _keys(_distinct(papers))
    splits = {}
    for text in _distinct(papers) | _distinct(reviewers):
        parts = _longest_runs(text, _COMMAS, names)
        without_remarks = [_REMARK.sub("", part) for part in parts if _key(part) not in of_papers]
        splits[text] = [*parts, *(each for each in without_remarks if _key(each) in of_papers)]
    return splits


def _names_with_commas(papers: Side, reviewers: Side) -> set[str]:
    """Return the texts that are one track each, though they have a comma or a slash."""
    alone = _keys(_distinct(papers) | _distinct(reviewers))
    unserved = _unserved(papers, reviewers)
    names = set()
    for own, other in ((papers, reviewers), (reviewers, papers)):
        theirs = _keys(_distinct(other))
        within_theirs = {run for text in _distinct(other) for run in _all_runs(text)}
        for text in _distinct(own):
            parts = _keys(_longest_runs(text, _COMMAS, alone - {_key(text)}))
            if _key(text) in theirs:
                is_list = parts <= alone or bool(parts & unserved)
            else:
                is_list = _key(text) not in within_theirs or bool(parts & alone)
            if not is_list:
                names.add(_key(text))
    return names


def _bounds_of_parts(text: str, separator: re.Pattern[str]) -> tuple[list[int], list[int]]:
    """Return where each part of a text starts, and where each ends."""
    gaps = list(separator.finditer(text))
    starts = [0, *(gap.end() for gap in gaps)]
    ends = [*(gap.start() for gap in gaps), len(text)]
    return starts, ends


def _all_runs(text: str) -> set[str]:
    """Return every stretch of a text that starts and ends at a comma or at an end."""
    starts, ends = _bounds_of_parts(text, _COMMAS)
    return _keys(text[start:end] for start in starts for end in ends if start < end)


def _longest_runs(text: str, separator: re.Pattern[str], known: Collection[str]) -> list[str]:
    """Split text at a separator, but keep together any run of parts that is a known name."""
    starts, ends = _bounds_of_parts(text, separator)
    runs = []
    first = 0
    while first < len(starts):
        last = len(ends) - 1
        while last > first and _key(text[starts[first] : ends[last]]) not in known:
            last -= 1
        runs.append(text[starts[first] : ends[last]])
        first = last + 1
    return [run for run in runs if run]


def _splits_at_spaces(papers: Side, reviewers: Side, *, has_tags: bool) -> dict[str, list[str]]:
    """Return the tracks of each text that is tags, with spaces between them."""
    splits = {}
    unserved = _unserved(papers, reviewers)
    for own, other in ((papers, reviewers), (reviewers, papers)):
        evidence = _TagEvidence(
            theirs=_keys(_distinct(other)),
            their_words=_keys(word for text in _distinct(other) for word in text.split()),
            alone=_keys(_distinct(own) | _distinct(other)),
            unserved=unserved,
            has_tags=has_tags,
        )
        lists = (each for each in _distinct(other) if evidence.is_of_known_tags(each))
        whole = evidence.theirs - _keys(lists)
        for text in _distinct(own):
            runs = _longest_runs(text, _SPACES, whole - {_key(text)})
            parts = [run if _key(run) in evidence.theirs else _REMARK.sub("", run) for run in runs]
            if len(parts) > 1 and evidence.shows_tags(text, _keys(parts)):
                splits[text] = parts
    return splits


class _TagEvidence(NamedTuple):
    """What tells whether one side's text is a track's name or several tags."""

    theirs: set[str]  # the other side's tracks
    their_words: set[str]  # the single words in those
    alone: set[str]  # whatever stands alone on either side
    unserved: set[str]  # the tracks of papers that have no reviewer yet
    has_tags: bool  # whether some other text is tags

    def is_of_known_tags(self, text: str) -> bool:
        """Return whether text is several words, each of which also stands alone."""
        words = text.split()
        return len(words) > 1 and _keys(words) <= self.alone and not _is_written_as_name(text)

    def shows_tags(self, text: str, words: set[str]) -> bool:
        """Return whether text is tags. The more it is written as a name, the more that takes."""
        is_written_as_name = _is_written_as_name(text)
        shares_a_word = bool(words & self.theirs)
        if _key(text) in self.theirs:  # both sides have it whole
            is_plainly_tags = words <= self.alone or bool(words & self.unserved) or self.has_tags
            return not is_written_as_name and shares_a_word and is_plainly_tags
        if words <= self.alone:
            return True
        if is_written_as_name:  # only to save a paper from having nobody
            return shares_a_word and bool(self.unserved & {_key(text), *words})
        return shares_a_word or bool(words & self.their_words and self.unserved)


def _is_written_as_name(text: str) -> bool:
    """Return whether text has a capitalised word, as "Network Security" does and tags seldom do."""
    return any(word.istitle() and len(word) > 1 for word in text.split())


def _unserved(papers: Side, reviewers: Side) -> set[str]:
    """Return the tracks of the papers that share none with any reviewer."""
    served = _keys(_distinct(reviewers))
    unserved = set()
    for names in papers:
        if served.isdisjoint(_keys(names)):
            unserved |= _keys(names)
    return unserved
