"""Trying again, and waiting where the user can see it."""

import math
from collections.abc import Callable
from time import sleep
from typing import TypeVar

from ..errors import VenueError
from ..messages.logs import log
from ..messages.progress import progress_bar
from ..messages.wording import counted

Reply = TypeVar("Reply")

WAITS = (1, 2, 4, 8, 16, 30)  # seconds before each retry


class TransientError(VenueError):
    """The request may succeed later. A write may have happened, or may yet."""


def retrying(attempt: Callable[[], Reply]) -> Reply:
    for seconds in WAITS:
        try:
            return attempt()
        except TransientError as error:
            wait(seconds, str(error))
    return attempt()


def wait(seconds: float, reason: str) -> None:
    seconds = math.ceil(seconds)
    span = counted(round(seconds / 60), "minute") if seconds >= 120 else f"{seconds} s"
    log.info("%s Waiting %s.", reason, span)
    with progress_bar("Waiting", seconds, shown=True, is_countdown=True) as bar:
        for _ in range(seconds):
            sleep(1)
            bar.update()
