"""Reads the reviewers' publications: one table of them all, or a folder with a file for each.

bibtex      a file of BibTeX entries
archives    a file of JSON lines, as openreview-expertise keeps them
"""

from collections.abc import Callable
from pathlib import Path

from ...messages.progress import progress_bar
from ...messages.wording import counted, listed
from ..kinds import AboutFile, BadFile, doubt, refusal, unreadable_folder
from ..tables.headers.layouts import PUBLICATIONS
from ..tables.reader import Reader
from . import archives, bibtex
from .entry import Publication

Publications = dict[str, list[Publication]]  # by the name that the input gives their reviewer

READERS: dict[str, Callable[[Path, str], list[Publication]]] = {
    ".bib": bibtex.entries_in,
    ".bibtex": bibtex.entries_in,
    ".jsonl": archives.entries_in,
}
INNER_FOLDER = "archives"  # of a whole data set of openreview-expertise


def read_publications(path: Path, reader: Reader) -> Publications:
    """Read a table or a folder, and leave out the entries that have no text.

    Raises:
        InputError: If it cannot be read, is malformed, or has no publication at all.
    """
    if path.suffix.lower() in READERS and not path.is_dir():
        text = f"{path} is one reviewer's file; give the folder that has such a file for each."
        raise refusal(BadFile.FOREIGN_FORMAT, text, path=path)
    found = _in_folder(path, reader) if path.is_dir() else _in_table(path, reader)
    with_text = {name: [each for each in own if not each.is_blank] for name, own in found.items()}
    count = sum(map(len, with_text.values()))
    if count == 0:
        text = f"{path} has no publication with a title or an abstract."
        raise refusal(BadFile.NOTHING_TO_SCORE, text, path=path)
    if blank := sum(map(len, found.values())) - count:
        text = f"{path} has {counted(blank, 'publication')} with no title or abstract, left out."
        reader.warn(doubt(AboutFile.PUBLICATIONS_SKIPPED, text, path=path))
    content = f"{counted(count, 'publication')} of {counted(len(found), 'reviewer')}"
    reader.mention(PUBLICATIONS.role, path, content)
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
        reader.warn(doubt(AboutFile.UNREAD_COLUMNS, text, path=path, headers=unread))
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
            entries = READERS[file.suffix.lower()](file, reader.text(file))
            found.setdefault(file.stem, []).extend(entries)
            bar.update()
    return found


def _files_in(folder: Path, reader: Reader) -> list[Path]:
    """Return the files that can be read, and warn of whatever else the folder has."""
    try:
        everything = sorted(each for each in folder.iterdir() if not each.name.startswith("."))
    except OSError as error:
        raise unreadable_folder(folder, error) from error
    files = [each for each in everything if each.suffix.lower() in READERS]
    if not files:
        text = f"{folder} has no file named REVIEWER.bib or REVIEWER.jsonl."
        raise refusal(BadFile.NOTHING_TO_SCORE, text, path=folder)
    if others := [each.name for each in everything if each.suffix.lower() not in READERS]:
        text = f"Of {folder}, only .bib and .jsonl files are read, and not {listed(others)}."
        reader.warn(doubt(AboutFile.UNUSED_FILE, text, path=folder, names=others))
    return files
