"""Warns of institutions that are spelled too differently to bar anyone, but may be the same."""

from collections.abc import Iterator

from ...messages.wording import listed
from ..kinds import AboutFile, doubt
from ..roster import Roster
from .affiliations import keys_of_parts, plain_key
from .belongings import Sides

EXAMPLES = 3


def warn_of_near_misses(institutions: Sides, roster: Roster) -> None:
    """Warn where one side's whole institution is only a part of one on the other side."""
    if alike := list(dict.fromkeys(_near_misses(institutions))):
        examples = [f"{own!r} and the reviewers' {theirs!r}" for own, theirs in alike]
        text = (
            "Some of the authors' institutions may be the reviewers', but are spelled otherwise "
            f"and bar nobody: {listed(examples, EXAMPLES)}. To bar them, write them alike, or "
            "give a person both spellings with a semicolon between."
        )
        roster.reader.warn(doubt(AboutFile.INSTITUTIONS_LOOK_ALIKE, text, alike=alike))


def _near_misses(institutions: Sides) -> Iterator[tuple[str, str]]:
    """Yield an author's institution and a reviewer's, unless the paper has that one anyway."""
    theirs = list(dict.fromkeys(text for _, text in institutions.reviewers))
    by_whole = {plain_key(text): text for text in theirs}
    by_part: dict[str | None, list[str]] = {}
    for text in theirs:
        for key in keys_of_parts(text):
            by_part.setdefault(key, []).append(text)

    known = {(paper, plain_key(text)) for paper, text in institutions.papers}
    for paper, own in institutions.papers:
        within_own = [by_whole[key] for key in sorted(keys_of_parts(own)) if key in by_whole]
        for other in (*within_own, *by_part.get(plain_key(own), ())):
            if (paper, plain_key(other)) not in known:
                yield own, other
