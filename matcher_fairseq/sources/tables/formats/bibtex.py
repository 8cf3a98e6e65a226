"""BibTeX files as people keep them. The library parses them, once their oddities are mended."""

import logging
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bibtexparser.model import Entry

VOLUMES = ("proceedings", "mvproceedings", "collection", "mvcollection", "periodical")
REMEMBERED_COMMANDS = 4096

_FIELD = r"\s*[\w-]+\s*="
# An entry up to its first field, with any key or none.
_HEAD = rf"""
    @ (?! (?i: string | comment | preamble ) ) \w+ \s* [{{(]
    (?: (?={_FIELD}\s*[{{"]) | [^\n]{{0,200}}?[,\n] (?={_FIELD}) )
"""
_STRUCTURE = re.compile(
    rf"^[ \t]* (?: (?P<head>{_HEAD}) | (?: % [% ]* )? @ ) | \\. | [{{}}]", re.M | re.X
)
_IN_VALUE = re.compile(r"""\\.|[{}"#]""")

# An accent with its letter, as in \"u or \c{c}; or any other command, without its arguments.
_COMMAND = re.compile(r"""\\(?:(?:["'`^~=.]|[cvuHkr]\b)\s*\{?\\?[a-zA-Z]\}?|[a-zA-Z]+|.)""")
_LINK = re.compile(r"\\(?:href|url)\s*\{[^{}]*\}")
_MARKUP = re.compile(r"[{}$]")


def bibtex_entries(text: str) -> Iterator[tuple[int, dict[str, str] | None]]:
    """Yield each entry's line, and its title and abstract or None if it cannot be read.

    A volume that someone edited is no work of theirs, and is passed over.
    """
    import bibtexparser  # only `score` needs it
    from bibtexparser.model import Entry, ParsingFailedBlock

    logging.getLogger("bibtexparser").setLevel(logging.ERROR)  # our warning says it better
    library = bibtexparser.parse_string(_mended(text), parse_stack=[])
    strings = {each.key.lower(): _joined(each.value, {}) for each in library.strings}
    for block in library.blocks:
        line = (block.start_line or 0) + 1
        # A failed block still has its entry if that only repeats a key or a field.
        entry = block.ignore_error_block if isinstance(block, ParsingFailedBlock) else block
        if entry is None:
            yield line, None
        elif isinstance(entry, Entry) and not _is_volume(entry):
            fields = {field.key.lower(): str(field.value) for field in entry.fields}
            wanted = fields.keys() & {"title", "abstract"}
            yield line, {name: _as_prose(_joined(fields[name], strings)) for name in wanted}


def _mended(text: str) -> str:
    """Return text in which each key is plain, and no @ inside a field starts an entry."""
    depth = 0

    def mend(match: re.Match[str]) -> str:
        nonlocal depth
        if head := match["head"]:
            start = re.split(r"(?<=[{(])", head, maxsplit=1)[0]
            depth = 1
            return f"{start}key{match.start()}," + "\n" * head[len(start) :].count("\n")
        if match[0].endswith("@") and not match[0].startswith("\\"):
            return "{@}" if depth > 1 or "%" in match[0] else match[0]
        depth = max(depth + (match[0] == "{") - (match[0] == "}"), 0)
        return match[0]

    return _STRUCTURE.sub(mend, text)


def _is_volume(entry: "Entry") -> bool:
    names = {field.key.lower() for field in entry.fields}
    is_edited = entry.entry_type.lower() == "book" and "editor" in names and "author" not in names
    return is_edited or entry.entry_type.lower() in VOLUMES


def _joined(value: str, strings: Mapping[str, str]) -> str:
    """Return a field's text, with the pieces that # joins and the strings that they name."""
    cuts = [-1]
    depth = 0
    is_quoted = False
    for mark in _IN_VALUE.finditer(value):
        depth += (mark[0] == "{") - (mark[0] == "}")
        is_quoted ^= mark[0] == '"' and depth == 0
        if mark[0] == "#" and depth == 0 and not is_quoted:
            cuts.append(mark.start())

    text = ""
    for before, after in zip(cuts, [*cuts[1:], len(value)], strict=True):
        piece = value[before + 1 : after].strip()
        text += piece[1:-1] if piece.startswith('"') else strings.get(piece.lower(), piece)
    return text


def _as_prose(latex: str) -> str:
    """Return text without its markup. Only commands are converted, as a whole parse is slow."""
    converted = _COMMAND.sub(lambda command: _converted(command[0]), _LINK.sub("", latex))
    return _MARKUP.sub("", converted).replace("~", " ")


@lru_cache(REMEMBERED_COMMANDS)
def _converted(command: str) -> str:
    """Return the letter or sign that a command stands for; "" for one that only formats."""
    from pylatexenc.latex2text import LatexNodes2Text

    logging.getLogger("pylatexenc").setLevel(logging.ERROR)
    is_a_word = command[1:].isalpha()
    try:
        text = LatexNodes2Text().latex_to_text(f"{command}{{}}{{}}" if is_a_word else command)
    except Exception:  # the library fails in many ways on a command without its arguments
        return ""
    return text.strip() if is_a_word else text
