"""Trying again, and waiting where the user can see it."""

import math
from collections.abc import Callable
from time import sleep
from typing import TypeVar

from ..errors import VenueError
from ..messages.logs import log
from ..messages.progress import progress_bar
from ..messages.wording import MINUTE, counted

Reply = TypeVar("Reply")

# Seconds before each retry. More of them ride out a longer outage, and report a lasting one later.
RETRY_WAITS = (1, 2, 4, 8, 16, 30)


class TransientError(VenueError):
    """A failure after which the request may succeed. A write may have happened, or may yet."""


def retrying(attempt: Callable[[], Reply]) -> Reply:
    """Return what `attempt` returns, trying again after each `TransientError` while waits last."""
    for seconds in RETRY_WAITS:
        try:
            return attempt()
        except TransientError as error:
            wait(seconds, reason=str(error))
    return attempt()


def wait(seconds: float, reason: str) -> None:
    """Log why and for how long the command waits, and then count the seconds down."""
    whole_seconds = math.ceil(seconds)
    log.info("%s Waiting %s.", reason, _time_in_words(whole_seconds))
    with progress_bar("Waiting", whole_seconds, shown=True, is_countdown=True) as bar:
        for _ in range(whole_seconds):
            sleep(1)
            bar.update()


def _time_in_words(seconds: int) -> str:
    if seconds < 2 * MINUTE:
        return f"{seconds} s"
    return counted(round(seconds / MINUTE), "minute")
