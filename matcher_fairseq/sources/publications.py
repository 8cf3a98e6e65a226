"""Reads what `score` compares: the conference's topics and texts, and the publications.

Those are one table, or a folder with a file for each reviewer. Such a file has BibTeX entries, or
JSON lines as openreview-expertise keeps them.
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.notices import General
from ..messages.progress import progress_bar
from ..messages.wording import counted, listed
from ..scoring.basis import Profiles
from ..settings import Settings
from ..spelling import in_plain_letters
from . import conference_of
from .given import read_given
from .lists import Members
from .participants import roster_of
from .roster import Roster
from .tables import Reader
from .tables.formats.bibtex import bibtex_entries
from .tables.formats.decoding import MIB, unreadable_folder
from .tables.formats.json_files import fields_of
from .tables.headers.layouts import PUBLICATIONS

# One reviewer's file. A list of 3,000 works with their abstracts has a third of that, and a larger
# file takes minutes to parse.
LARGEST_FILE = 16 * MIB
EDITION = re.compile(r"\W+(extended|full|short|student|brief) (abstract|version|paper)\W*$")


class Publication(NamedTuple):
    """A title and an abstract, of which either may be empty."""

    title: str
    abstract: str = ""

    @property
    def is_blank(self) -> bool:
        """Whether it has neither."""
        return not any(part.strip() for part in self)

    @property
    def text(self) -> str:
        """Both as one line of prose."""
        return ". ".join(" ".join(part.split()) for part in self if part.strip())

    @property
    def work(self) -> str:
        """What a work's preprint, paper and article share: the letters of their title."""
        title = EDITION.sub("", in_plain_letters(self.title))
        return re.sub(r"[\W_]+", "", title) or self.text


Publications = dict[str, list[Publication]]  # by the name that the input gives their reviewer

ENDINGS = (".bib", ".bibtex", ".jsonl")  # of one reviewer's file
SKIPPED_LISTED = 20  # in a warning
INNER_FOLDER = "archives"  # of a whole data set of openreview-expertise


def read_profiles(settings: Settings, reader: Reader) -> Profiles:
    """Read the papers and reviewers as `match` would, with all that says what they are about.

    Without a list of reviewers or an export, whoever has publications is a reviewer.

    Raises:
        InputError: If a file cannot be read, or one side has nobody.
    """
    path = settings.scoring.publications
    published = {} if path is None else read_publications(path, reader)
    given = read_given(settings, reader)
    if given.reviewers is None and settings.sources.export is None:
        given = replace(given, reviewers=Members(ids=list(published), tables=()))
    conference = conference_of(given, settings, reader)

    works = _of_each_reviewer(published, str(path), roster_of(conference, reader.notices))
    submitted = {
        name: Publication(paper.title, paper.abstract)
        for name, paper in conference.submissions.items()
    }
    for name, paper in conference.submissions.items():
        for reviewer in () if submitted[name].is_blank else conference.columns_of(paper.authors):
            works[reviewer].append(submitted[name])
    return Profiles(
        papers=list(conference.papers),
        reviewers=conference.reviewers,
        paper_topics=[paper.topics for paper in conference.papers.values()],
        reviewer_topics=[person.topics for person in conference.committee],
        paper_texts=[submitted[paper].text for paper in conference.papers],
        publications=[[each.text for each in _each_work_once(own)] for own in works],
        own_papers=conference.authorships,
    )


def _each_work_once(publications: Iterable[Publication]) -> list[Publication]:
    """Return of each work the entry with the longest abstract, or else the first."""
    by_work: dict[str, Publication] = {}
    for each in publications:
        work = each.work
        if work not in by_work or len(each.abstract) > len(by_work[work].abstract):
            by_work[work] = each
    return list(by_work.values())


def _of_each_reviewer(
    published: Publications, source: str, roster: Roster
) -> list[list[Publication]]:
    """Return each reviewer's publications, and warn of any that are nobody's."""
    names = [_as_known(name, roster) for name in published]
    indices = roster.look_up(names, "reviewer", source).tolist()
    if published and max(indices) < 0:
        text = (
            f"{source} names none of the reviewers: it has {names[0]!r}, and they go by ids such "
            f"as {roster.reviewers[0]!r}. Give --reviewers a column `aliases` with its names."
        )
        raise refusal(BadFile.NOBODY_KNOWN, text)
    works: list[list[Publication]] = [[] for _ in roster.reviewers]
    for index, own in zip(indices, published.values(), strict=True):
        if index >= 0:
            works[index] += own
    return works


def _as_known(name: str, roster: Roster) -> str:
    """Return a name as it is, unless it is a file's way to write a known one: `ann_ash`."""
    with_spaces = name.replace("_", " ")
    if not roster.knows(name, "reviewer") and roster.knows(with_spaces, "reviewer"):
        return with_spaces
    return name


def read_publications(path: Path, reader: Reader) -> Publications:
    """Read a table or a folder, and leave out the entries that have no text.

    Raises:
        InputError: If it cannot be read, is malformed, or has no publication at all.
    """
    if path.suffix.lower() in ENDINGS and not path.is_dir():
        text = f"{path} is one reviewer's file; give the folder that has such a file for each."
        raise refusal(BadFile.FOREIGN_FORMAT, text, path=path)
    found = _in_folder(path, reader) if path.is_dir() else _in_table(path, reader)
    with_text = {name: [each for each in own if not each.is_blank] for name, own in found.items()}
    count = sum(map(len, with_text.values()))
    if count == 0:
        text = f"{path} has no publication with a title or an abstract."
        raise refusal(General.BAD_INPUT, text, path=path)
    if blank := sum(map(len, found.values())) - count:
        text = f"{path} has {counted(blank, 'publication')} with no title or abstract, left out."
        reader.notices.warn(AboutFile.PUBLICATIONS_SKIPPED, text, path=path)

    works = {name: _each_work_once(own) for name, own in with_text.items()}
    distinct = sum(map(len, works.values()))
    content = f"{counted(distinct, 'publication')} of {counted(len(found), 'reviewer')}"
    if distinct < count:
        content += f", without {counted(count - distinct, 'repeat')} of a title"
    reader.notices.mention(PUBLICATIONS.role, path, content)
    return works


def _in_table(path: Path, reader: Reader) -> Publications:
    table = reader.table(path, PUBLICATIONS)
    (titles,) = table.texts_under("title")
    abstracts = [""] * len(table)
    for cells in table.texts_under("abstract"):
        abstracts = cells.cells()
    if table.spare and not any(abstracts):
        unread = [column.header for column in table.spare]
        text = (
            f"{path} has no abstracts, and columns that are not read: {listed(unread, 10)}. "
            "--columns abstract=NAME names theirs."
        )
        reader.notices.warn(AboutFile.UNREAD_COLUMNS, text, path=path, headers=unread)
    found: Publications = {}
    for name, *texts in zip(table.ids["reviewer"].cells(), titles.cells(), abstracts, strict=True):
        found.setdefault(name, []).append(Publication(*texts))
    return found


def _in_folder(folder: Path, reader: Reader) -> Publications:
    """Read each file of a folder as the publications of the reviewer whom it is named after."""
    if (folder / INNER_FOLDER).is_dir():
        folder = folder / INNER_FOLDER
    files = _files_in(folder, reader)
    found: Publications = {}
    skipped = []
    with progress_bar("Reading publications", len(files), shown=True) as bar:
        for file in files:
            read = _archived_entries if file.suffix.lower() == ".jsonl" else bibtex_entries
            own = found.setdefault(file.stem, [])
            for line, fields in read(reader.text(file, most_bytes=LARGEST_FILE)):
                if fields is None:
                    skipped.append(f"{file.name}, line {line}")
                else:
                    own.append(Publication(fields.get("title", ""), fields.get("abstract", "")))
            bar.update()
    if skipped:
        text = (
            f"In {folder}, what starts at these places cannot be read, and is left out: "
            f"{listed(skipped, SKIPPED_LISTED)}. Is a brace, a quote or a comma missing?"
        )
        reader.notices.warn(AboutFile.PUBLICATIONS_SKIPPED, text, path=folder, places=skipped)
    return found


def _files_in(folder: Path, reader: Reader) -> list[Path]:
    """Return the files that can be read, and warn of whatever else the folder has."""
    try:
        everything = sorted(each for each in folder.iterdir() if not each.name.startswith("."))
    except OSError as error:
        raise unreadable_folder(folder, error) from error
    files = [each for each in everything if each.suffix.lower() in ENDINGS]
    if not files:
        text = f"{folder} has no file named REVIEWER.bib or REVIEWER.jsonl."
        raise refusal(General.BAD_INPUT, text, path=folder)
    if others := [each.name for each in everything if each.suffix.lower() not in ENDINGS]:
        text = f"Of {folder}, only .bib and .jsonl files are read, and not {listed(others)}."
        reader.notices.warn(AboutFile.UNUSED_FILE, text, path=folder, names=others)
    return files


def _archived_entries(text: str) -> Iterator[tuple[int, dict[str, str] | None]]:
    """Yield each line's number, and the fields of its note or None if it has no note."""
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip():
            try:
                note = json.loads(line)
            except (ValueError, RecursionError):
                note = None
            yield number, fields_of(note) if isinstance(note, dict) else None
