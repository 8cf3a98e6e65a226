"""Reads what `score` compares: the conference's topics and texts, and the publications.

Those are one table, or a folder with a file for each reviewer. Such a file has BibTeX entries, or
JSON lines as openreview-expertise keeps them.
"""

import json
import logging
import re
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..errors import refusal
from ..messages.kinds import AboutFile, BadFile
from ..messages.notices import General
from ..messages.progress import progress_bar
from ..messages.wording import counted, listed
from ..scoring.basis import Profiles
from ..settings import Settings
from . import conference_of
from .given import read_given
from .lists import Members
from .participants import roster_of
from .roster import Roster
from .tables import Reader
from .tables.formats.decoding import unreadable_folder
from .tables.headers.layouts import PUBLICATIONS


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


if TYPE_CHECKING:
    from bibtexparser.model import Entry

# An accent with its letter, as in \"u or \c{c}; or any other command, without its arguments.
COMMAND = re.compile(r"""\\(?:(?:["'`^~=.]|[cvuHkr]\b)\s*\{?\\?[a-zA-Z]\}?|[a-zA-Z]+|.)""")
MARKUP = re.compile(r"[{}$]")
REMEMBERED_COMMANDS = 4096

Publications = dict[str, list[Publication]]  # by the name that the input gives their reviewer

ENDINGS = (".bib", ".bibtex", ".jsonl")  # of one reviewer's file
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

    texts = _texts_of_reviewers(published, str(path), roster_of(conference, reader.notices))
    submitted = {
        name: Publication(paper.title, paper.abstract).text
        for name, paper in conference.submissions.items()
    }
    for name, paper in conference.submissions.items():
        for reviewer in conference.columns_of(paper.authors) if submitted[name] else ():
            texts[reviewer].append(submitted[name])
    return Profiles(
        papers=list(conference.papers),
        reviewers=conference.reviewers,
        paper_topics=[paper.topics for paper in conference.papers.values()],
        reviewer_topics=[person.topics for person in conference.committee],
        paper_texts=[submitted[paper] for paper in conference.papers],
        publications=[list(dict.fromkeys(own)) for own in texts],
        own_papers=conference.authorships,
    )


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
    content = f"{counted(count, 'publication')} of {counted(len(found), 'reviewer')}"
    reader.notices.mention(PUBLICATIONS.role, path, content)
    return with_text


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
    with progress_bar("Reading publications", len(files), shown=True) as bar:
        for file in files:
            is_archive = file.suffix.lower() == ".jsonl"
            read = archived_entries if is_archive else bibtex_entries
            entries = read(file, reader.text(file))
            found.setdefault(file.stem, []).extend(entries)
            bar.update()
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


def archived_entries(path: Path, text: str) -> list[Publication]:
    """Return the publications in an archive, or refuse its first line that is none."""
    entries = []
    for number, line in enumerate(text.split("\n"), start=1):
        if not line.strip():
            continue
        content = _content_of(line)
        if content is None:
            cause = f"{path}, line {number}: expected one JSON object, with a title in its content."
            raise refusal(BadFile.MALFORMED, cause, path=path, place=f"line {number}")
        entries.append(Publication(_text(content.get("title")), _text(content.get("abstract"))))
    return entries


def _content_of(line: str) -> dict[str, object] | None:
    """Return the object that has a line's title, or None if the line has no object."""
    try:
        note = json.loads(line)
    except (ValueError, RecursionError):
        return None
    content = note.get("content", note) if isinstance(note, dict) else None
    return content if isinstance(content, dict) else None


def _text(field: object) -> str:
    """Return a field's text, which the newer API wraps as {"value": ...}; or "" if it has none."""
    value = field.get("value") if isinstance(field, dict) else field
    if not isinstance(value, str):
        return ""
    return value.encode(errors="ignore").decode()  # JSON can hold half a character


def bibtex_entries(path: Path, text: str) -> list[Publication]:
    """Return the publications in a BibTeX file, or refuse its first entry that is malformed."""
    import bibtexparser  # only `score` needs it

    logging.getLogger("bibtexparser").setLevel(logging.ERROR)  # the error below says it better
    library = bibtexparser.parse_string(text)
    publications = [_publication(entry) for entry in library.entries]
    for block in library.failed_blocks:
        if block.ignore_error_block is None:
            place = f"line {(block.start_line or 0) + 1}"
            cause = f"{path}, {place}: this entry is not BibTeX; is a brace or a comma missing?"
            raise refusal(BadFile.MALFORMED, cause, path=path, place=place)
        if isinstance(block.ignore_error_block, bibtexparser.model.Entry):
            # It only repeats a key or a field.
            publications.append(_publication(block.ignore_error_block))
    return publications


def _publication(entry: "Entry") -> Publication:
    fields = {field.key.lower(): str(field.value) for field in entry.fields}
    return Publication(_as_prose(fields.get("title", "")), _as_prose(fields.get("abstract", "")))


def _as_prose(latex: str) -> str:
    """Return text without its markup. Only commands are converted, as a whole parse is slow."""
    converted = COMMAND.sub(lambda command: _converted(command[0]), latex)
    return MARKUP.sub("", converted).replace("~", " ").strip('"')


@lru_cache(REMEMBERED_COMMANDS)
def _converted(command: str) -> str:
    """Return the letter or sign that a command stands for; "" for one that only formats."""
    from pylatexenc.latex2text import LatexNodes2Text

    logging.getLogger("pylatexenc").setLevel(logging.ERROR)
    is_a_word = command[1:].isalpha()
    text = LatexNodes2Text().latex_to_text(f"{command}{{}}{{}}" if is_a_word else command)
    return text.strip() if is_a_word else text
