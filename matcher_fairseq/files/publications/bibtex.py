"""Reads the titles and abstracts in one reviewer's BibTeX file."""

import logging
import re
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from ..kinds import BadFile, refusal
from .entry import Publication

if TYPE_CHECKING:
    from bibtexparser.model import Entry

# An accent with its letter, as in \"u or \c{c}; or any other command, without its arguments.
COMMAND = re.compile(r"""\\(?:(?:["'`^~=.]|[cvuHkr]\b)\s*\{?\\?[a-zA-Z]\}?|[a-zA-Z]+|.)""")
MARKUP = re.compile(r"[{}$]")
REMEMBERED_COMMANDS = 4096


def entries_in(path: Path, text: str) -> list[Publication]:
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
