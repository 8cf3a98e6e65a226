"""Points a venue without scores to the command that makes some."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from .kinds import AboutFile, doubt
from .roster import Roster
from .roster.descriptions import text_of_papers
from .roster.topic_cells import reviewers_have_topics
from .sources import VenueFiles
from .tables.choices import Choices
from .tables.table import Table

SUGGESTED_NAMES = ("scores.csv", "new-scores.csv")  # the first that would replace no file


def advise_scoring(
    scores: Sequence[Table],
    files: VenueFiles,
    authors: Path | None,
    roster: Roster,
    *,
    has_topics: bool,
) -> None:
    """Warn if there is no score and no bid, but the papers have topics or abstracts."""
    if any(table.numbers["score"].any() for table in scores):
        return
    if not has_topics and not text_of_papers("abstract", roster):
        return

    words = ["matcher-fairseq", "score", *_flags_of_venue(files, authors, roster.reader.choices)]
    if not (has_topics and reviewers_have_topics(roster)):
        words += ["--publications", "FILE"]
    output = next((name for name in SUGGESTED_NAMES if not Path(name).exists()), "NEW_FILE")
    command = shlex.join([*words, "--output", output])
    seen = "topics" if has_topics else "abstracts"
    text = (
        f"There are no scores or bids, but the papers have {seen}. To make scores, run "
        f"`{command}`, and then add --scores {output}."
    )
    roster.reader.warn(doubt(AboutFile.NO_SCORES, text, command=command))


def _flags_of_venue(files: VenueFiles, authors: Path | None, choices: Choices) -> list[str]:
    """Return those of the user's flags that `score` takes too."""
    words = [] if files.export is None else ["--from", *map(str, files.export)]
    values = {
        "--papers": files.papers,
        "--reviewers": files.reviewers,
        "--authors": authors,
        "--encoding": choices.encoding,
    }
    for flag, value in values.items():
        if value is not None:
            words += [flag, str(value)]
    if choices.columns:
        words += ["--columns", *(f"{kind}={header}" for kind, header in choices.columns)]
    return words
