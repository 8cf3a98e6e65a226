"""Phrases for messages."""

import logging
from collections.abc import Iterable

log = logging.getLogger("matcher_fairseq")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def duration(seconds: float) -> str:
    """Roughly."""
    if seconds < 120:
        return counted(round(seconds), "second")
    if seconds < 7200:
        return counted(round(seconds / 60), "minute")
    return counted(round(seconds / 3600), "hour")


def listed(names: Iterable[object], most: int = 5) -> str:
    """A few names and the count of the rest: OpenReview shows messages in a small pop-over."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def named(noun: str, names: Iterable[object]) -> str:
    """'paper a', or '2 papers (a, b)'."""
    texts = list(names)
    if len(texts) == 1:
        return f"{noun} {texts[0]}"
    return f"{counted(len(texts), noun)} ({listed(texts)})"


def printable(text: str) -> str:
    """An id must not be able to send commands to a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        log.warning("warning: %s", printable(warning))
