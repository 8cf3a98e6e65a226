"""Keeps from a chair who is also an author whatever is said about their own papers.

A message that names such a paper may name or describe one of its reviewers. So every warning and
error that does is withheld here, and only the verdict, which repeats warnings, has to ask.
"""

import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from ..errors import ExplainedError
from ..messages.kinds import AboutVenue
from ..messages.logs import log, notices_in
from ..messages.notices import Notice
from ..messages.wording import named


def _names_by_number(notice: Notice, own_papers: Mapping[str, int]) -> bool:
    """Say whether this is the one warning about reviewers that gives such a paper's number."""
    numbers = notice.facts.get("papers") if notice.kind is AboutVenue.AUTHOR_DEPLOYED else None
    return isinstance(numbers, list) and not set(numbers).isdisjoint(own_papers.values())


def _names_by_id(text: str, own_papers: Mapping[str, int]) -> bool:
    return any(re.search(rf"(?<![\w-]){re.escape(paper)}(?![\w-])", text) for paper in own_papers)


def is_withheld(notice: Notice, own_papers: Mapping[str, int]) -> bool:
    """Say whether a warning may describe a reviewer of one of these papers."""
    return _names_by_number(notice, own_papers) or _names_by_id(notice.text, own_papers)


@contextmanager
def withholding(own_papers: Mapping[str, int]) -> Iterator[None]:
    """Withhold the messages about these papers, given with their numbers, within the block."""
    if not own_papers:
        yield
        return
    reason = (
        f"it may describe a reviewer of your own {named('paper', sorted(own_papers.values()))}. A "
        "chair who is no author can read it by running this without --no_files."
    )

    def may_be_shown(record: logging.LogRecord) -> bool:
        is_by_number = any(_names_by_number(each, own_papers) for each in notices_in([record]))
        return not (is_by_number or _names_by_id(record.getMessage(), own_papers))

    # Always, and once: that there is a warning could tell something too.
    log.info("Any warning that names your paper is withheld, as %s", reason)
    log.addFilter(may_be_shown)
    try:
        yield
    except ExplainedError as error:
        if is_withheld(error.notice, own_papers):
            error.restate(replace(error.notice, text=f"The cause is withheld, as {reason}"))
        raise
    finally:
        log.removeFilter(may_be_shown)
