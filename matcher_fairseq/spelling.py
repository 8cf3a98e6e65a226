"""The plain forms in which ids, headers and words are compared, and what a cell looks like."""

import re
import unicodedata

INVISIBLE = "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"
_GAPS = re.compile(f"[\\s{INVISIBLE}]+")

# A spreadsheet would run such text as a formula. Apostrophes count so that escaping is reversible.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")
# So would one that splits a row at semicolons or tabs, whatever quotes stand around the cell.
_INNER_FORMULA = r"""(?='*[ "]*[=+\-@])"""
_TO_ESCAPE = re.compile(rf"(?<=[;\t\r\n]){_INNER_FORMULA}")
_ESCAPED = re.compile(rf"(?<=[;\t\r\n])'{_INNER_FORMULA}")
_PERSON = re.compile(r"~\S+\d|[^@\s,;]+@[^@\s,;]+\.\w+")
_LIKE_A_NUMBER = re.compile(r"\s*[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?\s*")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
# What people and programs write for a missing value. Na and Nan are given names, so case counts.
_BLANK = re.compile(r"(?i:|[-\u2013\u2014]|#?n/a|<na>|null|nil|none|\[\])|NA|NaN|nan|\\N")
# Letters that Unicode does not take apart into a plain one and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "\u0131": "i"}
)


def is_blank(cell: str) -> bool:
    """Return whether a cell is empty, or has only a word for that, such as R's NA."""
    return _BLANK.fullmatch(cell) is not None


def is_person(cell: str) -> bool:
    """Return whether a cell is an e-mail address, or a profile id such as `~Ann_Ash1`."""
    return _PERSON.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    """Return whether a cell looks like a number, however its digits are grouped."""
    return _LIKE_A_NUMBER.fullmatch(cell) is not None


def as_number(cell: str) -> float | None:
    """Return a cell's number, which may have a decimal comma; or None if it is no number."""
    if _NUMBER.fullmatch(cell) is None:
        return None
    return float(cell.replace(",", "."))


def trimmed(cell: str) -> str:
    """Return a cell without the spaces and invisible characters around it."""
    while (shorter := cell.strip().strip(INVISIBLE)) != cell:
        cell = shorter
    return cell


def loosely(name: str) -> str:
    """Return an id without case, spaces or differences of Unicode form."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return _GAPS.sub("", unicodedata.normalize("NFKC", folded))


def without_accents(name: str) -> str:
    """Return text without the marks above and below its letters."""
    characters = unicodedata.normalize("NFKD", name)
    return "".join(each for each in characters if not unicodedata.combining(each))


def in_plain_letters(text: str) -> str:
    """Return text without case or accents."""
    if text.isascii():
        return text.lower()
    return without_accents(text.casefold()).translate(_PLAIN_LETTERS)


def plain_name(header: str) -> str:
    """Return a header without case, spaces or punctuation; or whole, if that is all that it has."""
    return re.sub(r"[\W_]+", "", header.casefold()) or trimmed(header)


def escaped(name: str) -> str:
    """Return text with an apostrophe before each part that a spreadsheet would run as a formula."""
    return _TO_ESCAPE.sub("'", f"'{name}" if _FORMULA.match(name) else name)


def unescaped(name: str) -> str:
    """Undo `escaped`."""
    if "'" not in name:
        return name
    name = _ESCAPED.sub("", name)
    if name.startswith("'") and _FORMULA.match(name):
        return name[1:]
    return name


def as_mark(cell: str) -> str:
    """Return a word or a number in its plainest form, so that "1.0" and "+1" are both "1"."""
    whole = re.fullmatch(r"\+?(-?\d+)[.,]0*", cell)
    return whole[1] if whole else loosely(cell)
