"""Progress bars, which appear only once work has proved long."""

import sys
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

WITH_TOTAL = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} spent, {remaining} left"
WITHOUT_TOTAL = "{desc}: {elapsed} spent"

# Seconds between redraws. Longer ones look less alive, and leave fewer lines in a log.
REDRAW_ON_TERMINAL = 0.2
REDRAW_IN_LOG = 2
REDRAW_COUNTDOWN_IN_LOG = 60


def progress_bar(
    label: str, total: float | None, *, shown: bool, is_countdown: bool = False
) -> "tqdm[NoReturn]":
    """Return a bar on standard error, for use in a `with` statement.

    Args:
        label: What is being done.
        total: The units of work, or None if they are not known.
        shown: Whether the bar may appear at all.
        is_countdown: Whether it only counts down a wait, of which a log needs few lines.
    """
    from tqdm import tqdm  # slow to import, and most commands never show a bar

    if shown and sys.stderr.isatty():
        redraw = REDRAW_ON_TERMINAL
    elif is_countdown:
        redraw = REDRAW_COUNTDOWN_IN_LOG
    else:
        redraw = REDRAW_IN_LOG
    return tqdm(
        desc=label,
        total=total,
        disable=not shown,
        delay=1,
        leave=False,
        mininterval=redraw,
        bar_format=WITH_TOTAL if total else WITHOUT_TOTAL,
    )
