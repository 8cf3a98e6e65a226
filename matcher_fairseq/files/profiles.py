"""Reads what `score` compares: each paper's and each reviewer's topics and texts."""

from dataclasses import replace
from pathlib import Path

from ..scoring.profiles import Profiles
from .kinds import BadFile, refusal
from .publications import Publications, read_publications
from .publications.entry import Publication
from .roster import Roster
from .roster.descriptions import text_of_papers
from .roster.members import Members
from .roster.topic_cells import topics_of_both_sides
from .rule_files import RuleFiles
from .sources import LaterFiles, VenueFiles, read_sources
from .tables.reader import Reader
from .undeclared.authorships import authorships_in
from .venue_files import who_is_named


def read_profiles(
    files: VenueFiles, rules: RuleFiles, publications: Path | None, output: Path, reader: Reader
) -> Profiles:
    """Read the papers and reviewers as `match` would, with all that says what they are about.

    Args:
        files: The lists or the export. Without either, whoever has publications is a reviewer.
        rules: Any file of authors.
        publications: The table or folder of publications, if there is one.
        output: The file that will be written, which an export's folder may hold.
        reader: What reads them, and keeps the warnings.

    Raises:
        InputError: If a file cannot be read, or one side has nobody.
    """
    published = {} if publications is None else read_publications(publications, reader)
    later = LaterFiles(of_scoring=[path for path in (publications, output) if path is not None])
    sources = read_sources(files, rules, later, reader)
    if sources.reviewers is None and files.export is None:
        sources = replace(sources, reviewers=Members(ids=list(published), tables=()))
    roster, sources = who_is_named(sources, files, rules, reader)
    reader.check_choices()

    authorships = authorships_in(sources.conflicts, rules.authors, roster)
    submitted = _texts_of_papers(roster)
    texts = _texts_of_reviewers(published, str(publications), roster)
    for paper, reviewer in authorships.by_reviewers:
        if (index := roster.index_of(reviewer, "reviewer")) >= 0 and paper in submitted:
            texts[index].append(submitted[paper])
    for table in roster.topic_lists:
        roster.indices(table, table.first_column)  # for its warning of unknown ids
    paper_topics, reviewer_topics = topics_of_both_sides(roster)
    return Profiles(
        papers=roster.papers,
        reviewers=roster.reviewers,
        paper_topics=[paper_topics.get(paper, {}) for paper in roster.papers],
        reviewer_topics=[reviewer_topics.get(reviewer, {}) for reviewer in roster.reviewers],
        paper_texts=[submitted.get(paper, "") for paper in roster.papers],
        publications=[list(dict.fromkeys(own)) for own in texts],
        own_papers=authorships.own_papers,
    )


def _texts_of_papers(roster: Roster) -> dict[str, str]:
    """Return the title and abstract of each submission that has either, withdrawn ones too."""
    titles = text_of_papers("title", roster)
    abstracts = text_of_papers("abstract", roster)
    return {
        paper: Publication(titles.get(paper, ""), abstracts.get(paper, "")).text
        for paper in titles | abstracts
    }


def _texts_of_reviewers(published: Publications, source: str, roster: Roster) -> list[list[str]]:
    """Return the texts of each reviewer's publications, and warn of any that are nobody's."""
    names = [_as_known(name, roster) for name in published]
    indices = roster.look_up(names, "reviewer", source).tolist()
    if published and max(indices) < 0:
        text = (
            f"{source} names none of the reviewers: it has {names[0]!r}, and they go by ids such "
            f"as {roster.reviewers[0]!r}. Give --reviewers a column `aliases` with its names."
        )
        raise refusal(BadFile.NOBODY_KNOWN, text)
    texts: list[list[str]] = [[] for _ in roster.reviewers]
    for index, own in zip(indices, published.values(), strict=True):
        if index >= 0:
            texts[index] += [publication.text for publication in own]
    return texts


def _as_known(name: str, roster: Roster) -> str:
    """Return a name as it is, unless it is a file's way to write a known one: `ann_ash`."""
    with_spaces = name.replace("_", " ")
    if not roster.knows(name, "reviewer") and roster.knows(with_spaces, "reviewer"):
        return with_spaces
    return name
