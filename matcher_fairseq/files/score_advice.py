"""Points a venue without scores to the command that makes some."""

import shlex
from collections.abc import Sequence

from .kinds import AboutFile, doubt
from .roster import Roster
from .roster.descriptions import text_of_papers
from .roster.topic_cells import topics_of_papers
from .sources import VenueFiles
from .tables.table import Table

SUGGESTED_NAME = "scores.csv"


def advise_scoring(scores: Sequence[Table], files: VenueFiles, roster: Roster) -> None:
    """Warn if there is no score and no bid, but the papers have topics or abstracts."""
    if any(table.numbers["score"].any() for table in scores):
        return
    has_topics = bool(topics_of_papers(roster))
    if not has_topics and not text_of_papers("abstract", roster):
        return

    words = ["matcher-fairseq", "score"]
    if files.export is not None:
        words += ["--from", *map(str, files.export)]
    for flag, path in (("--papers", files.papers), ("--reviewers", files.reviewers)):
        if path is not None:
            words += [flag, str(path)]
    if not has_topics:
        words += ["--publications", "FILE"]
    command = shlex.join([*words, "--output", SUGGESTED_NAME])
    seen = "topics" if has_topics else "abstracts"
    text = (
        f"There are no scores or bids, but the papers have {seen}. To match by them, run "
        f"`{command}`, and then add --scores {SUGGESTED_NAME}."
    )
    roster.reader.warn(doubt(AboutFile.NO_SCORES, text, command=command))
