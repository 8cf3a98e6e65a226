"""Compares people's names, whatever their order, accents and titles."""

import re

from ..tables.spelling import without_accents

_TITLES = "dr prof professor mr mrs ms miss mx sir dame phd msc bsc md ing dipl habil assoc asst"
TITLES = frozenset([*_TITLES.split(), "jr", "sr", "ii", "iii"])
# Letters that Unicode does not take apart into a plain one and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "\u0131": "i"}
)
_NOT_IN_A_NAME = re.compile(r"[\d@~_;|/\[\]()<>]")
_LONGEST_NAME = 80  # characters


def in_plain_letters(text: str) -> str:
    """Return text without case or accents."""
    return without_accents(text.casefold()).translate(_PLAIN_LETTERS)


def name_words(name: str) -> list[str]:
    """Return a name's words, given name first, without case, accents or titles.

    There are none if it cannot be a name, as with an address or an id that has digits.
    """
    name = re.sub(r"\s+\([^()\d]*\)$", "", name)  # an affiliation
    if len(name) > _LONGEST_NAME or _NOT_IN_A_NAME.search(name):
        return []
    plain = in_plain_letters(name)
    plain = re.sub(r"\bph\.\s*d\b", "phd", re.sub("['\u2019`]", "", plain))
    parts = [re.findall(r"[^\W\d_]+", part) for part in plain.split(",")]
    if sum(word not in TITLES for part in parts for word in part) >= 2:  # Ing is a surname too
        parts = [[word for word in part if word not in TITLES] for part in parts]
    parts = [part for part in parts if part]
    if len(parts) > 2:
        return []
    return [word for part in reversed(parts) for word in part]


def as_written(name: str) -> str | None:
    """Return a key that "Dr. Ann B. Ash" and "Ash, Ann" share; or None if it is no full name."""
    words = _full_words(name)
    return "".join(words) if words else None


def in_any_order(name: str) -> str | None:
    """Return a key that "Ash Ann" shares with those too; or None if it is no full name."""
    words = _full_words(name)
    return " ".join(sorted(words)) if words else None


def _full_words(name: str) -> list[str]:
    """Return a full name's words, without any initials if two words are left."""
    if not re.search(r"[\s,]", name.strip()):
        return []  # one word, or a username such as ann.ash
    words = name_words(name)
    spelled_out = [word for word in words if len(word) > 1]
    if len(spelled_out) >= 2:
        return spelled_out
    return words if len(words) >= 2 else []


def likeness(name: str) -> str | None:
    """Return a key that a name or an address shares with all that may be the same person's."""
    words = _words_of_name_or_address(name)
    if len(words) >= 2:
        surname = re.sub("(?<=[aou])e", "", words[-1])  # Mueller may be Müller
        return f"{words[0][0]} {surname}"
    mailbox, at, _ = name.casefold().partition("@")
    return mailbox if at else None


def may_be_one_person(one: str, other: str) -> bool:
    """Return whether, of two with the same `likeness`, one's given name starts the other's.

    So "A. Ash", "Ann Marie Ash" and "ann.ash@example.org" may be "Ann Ash", but not "Amy Ash".
    """
    given = ["".join(_words_of_name_or_address(name)[:1]) for name in (one, other)]
    shorter, longer = sorted(given, key=len)
    return longer.startswith(shorter)


def _words_of_name_or_address(name: str) -> list[str]:
    mailbox, at, _ = name.partition("@")
    if at or name.startswith("~"):
        return name_words(re.sub(r"[\d~_.]+", " ", mailbox))
    words = name_words(name)
    if len(words) >= 2 and len(words[-1]) == 1 and len(words[0]) > 1:  # "Ash A."
        return [*words[1:], words[0]]
    return words
