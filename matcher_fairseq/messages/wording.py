"""Phrases for messages."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

MINUTE = 60
HOUR = 60 * MINUTE


def counted(number: int, noun: str) -> str:
    """Return a number with its noun: "1 paper", or "2,000 papers"."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"


def duration(seconds: float) -> str:
    """Return a time in whole seconds, minutes or hours, whichever reads best."""
    if seconds < 2 * MINUTE:
        return counted(round(seconds), "second")
    if seconds < 2 * HOUR:
        return counted(round(seconds / MINUTE), "minute")
    return counted(round(seconds / HOUR), "hour")


def listed(names: Iterable[object], most: int = 5) -> str:
    """Return the first few names and the count of the rest: "a, b and 3 more".

    The list is cut short because OpenReview shows messages in a small pop-over.
    """
    texts = [str(name) for name in names]
    shown = ", ".join(texts[:most])
    if len(texts) > most:
        return f"{shown} and {len(texts) - most:,} more"
    return shown


def joined(names: Iterable[str], conjunction: str = "and") -> str:
    """Return all the names as one phrase: "a, b and c"."""
    *others, last = names
    if not others:
        return last
    return f"{', '.join(others)} {conjunction} {last}"


def named(noun: str, names: Iterable[object]) -> str:
    """Return names with their noun: "paper a", or "2 papers (a, b)"."""
    texts = list(names)
    if len(texts) == 1:
        return f"{noun} {texts[0]}"
    return f"{counted(len(texts), noun)} ({listed(texts)})"


def named_apart(names: Iterable[str]) -> list[str]:
    """Return the names, with a number after each that repeats an earlier one: "a", "a (2)"."""
    times_seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        times_seen[name] += 1
        distinct.append(name if times_seen[name] == 1 else f"{name} ({times_seen[name]})")
    return distinct


def in_natural_order(name: str) -> list[tuple[int, str]]:
    """Return a key by which "paper2" sorts before "paper10"."""
    key = []
    for place, part in enumerate(re.split(r"([0-9]+)", name.casefold())):
        digits = part.lstrip("0")
        key.append((len(digits), digits) if place % 2 else (0, part))
    return key


def in_lines(summary: Mapping[str, str]) -> str:
    """Return the lines of a summary, each after its label."""
    return "\n".join(f"{label:<13}{printable(text)}" for label, text in summary.items())


def printable(text: str) -> str:
    """Return text with its control characters escaped, so that no id can command a terminal."""
    return "".join(_escaped(character) for character in text)


def _escaped(character: str) -> str:
    if character.isprintable():
        return character
    return character.encode("unicode_escape").decode()
